import type { Command } from 'commander';
import { loadModel, type Model } from '../model/model.js';

export interface ModelFlags {
  readonly store?: string;
}

export function addModelOptions(command: Command): Command {
  return command;
}

/** The model that a command line names. */
export function openModel(name: string, _flags: ModelFlags): Promise<Model> {
  return loadModel(name);
}
