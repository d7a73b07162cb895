/** The lines that open a cue, in SRT and WebVTT. */

const TIME = /(?:\d{1,4}:)?\d\d?:\d\d?(?:[,.:]\d{1,3})?/.source;

/** Gives the start and the end. Settings may follow them. */
export const TIMING = new RegExp(`^\\s*(${TIME})\\s*-->\\s*(${TIME})(?:\\s|$)`);
export const VTT_HEADER = /^\s*WEBVTT(?:\s|$)/;
export const CUE_NUMBER = /^\s*\d{1,9}\s*$/;
