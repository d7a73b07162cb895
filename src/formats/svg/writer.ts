/** Bunsetsu in a row, and above them an arrow from each to its head. Sentences stack downward. */
import { LIMITS, pastLimit } from '../../sentence/limits.js';
import { textOf, type Bunsetsu, type Sentence } from '../../sentence/sentence.js';
import {
  describeRank,
  showControls,
  textWriter,
  widthOf,
  withoutLayout,
  type Writer,
} from '../io/writing/base-writer.js';

const FONT_SIZE = 16;
const BOX_HEIGHT = 30;
const GAP = 10;
const LEVEL_HEIGHT = 20;
const MARGIN = 12;
const COLOURS = { D: '#475569', P: '#2563eb', A: '#b45309', I: '#9333ea' };
const STRESS = '#dc2626';

interface Drawing {
  readonly width: number;
  readonly height: number;
  readonly shapes: string;
}

export function escapeXml(text: string): string {
  return showControls(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** An estimate, since the viewer chooses the font. Capitals are wider than half an em. */
function emsOf(text: string): number {
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  return widthOf(showControls(text)) / 2 + 0.2 * count(/[A-Z]/g) + 0.3 * count(/[MWmw%@]/g);
}

/** How high each link runs: one level above the links under it. 0 where there is no link to draw. */
function levelsOf(bunsetsu: readonly Bunsetsu[]): number[] {
  const levels = bunsetsu.map(() => 0);
  for (let index = bunsetsu.length - 1; index >= 0; index--) {
    const { head } = bunsetsu[index];
    if (head > index && head < bunsetsu.length) levels[index] = 1 + Math.max(...levels.slice(index, head));
  }
  return levels;
}

function arrow(
  { type, confidence }: Bunsetsu,
  from: number,
  to: number,
  top: number,
  foot: number,
  stressed: boolean,
): string {
  const colour = stressed ? STRESS : COLOURS[type];
  const label = [type === 'D' ? '' : type, confidence?.toFixed(2) ?? ''].join(' ').trim();
  const course = `M${from} ${foot}V${top + 6}q0 -6 6 -6H${to - 6}q6 0 6 6V${foot - 6}`;
  return (
    `<g fill="${colour}"><path d="${course}" fill="none" stroke="${colour}"${stressed ? ' stroke-width="2.5"' : ''}/>` +
    `<path d="M${to} ${foot}l-4 -7h8z"/>` +
    (label && `<text x="${(from + to) / 2}" y="${top - 3}" font-size="10">${label}</text>`) +
    '</g>\n'
  );
}

function draw(sentence: Sentence, stressed?: number): Drawing {
  const { bunsetsu, morphemes } = sentence;
  const spans =
    bunsetsu.length > 0 || morphemes.length === 0 ? bunsetsu : [{ start: 0, end: morphemes.length }];
  const levels = levelsOf(bunsetsu);
  const caption = describeRank(sentence);
  const foot = MARGIN + (caption ? LEVEL_HEIGHT : 0) + Math.max(0, ...levels) * LEVEL_HEIGHT + 6;
  let shapes = caption && `<text x="${MARGIN}" y="22" font-size="12" text-anchor="start">${caption}</text>\n`;
  let left = MARGIN;
  const centres = spans.map(({ start, end }) => {
    const text = textOf(sentence, start, end);
    const width = Math.max(40, Math.ceil(emsOf(text) * FONT_SIZE) + 16);
    const centre = left + width / 2;
    shapes += `<rect x="${left}" y="${foot}" width="${width}" height="${BOX_HEIGHT}" rx="5" fill="#f1f5f9"/>`;
    shapes += `<text x="${centre}" y="${foot + 21}">${escapeXml(text)}</text>\n`;
    left += width + GAP;
    return centre;
  });
  bunsetsu.forEach((link, index) => {
    const top = foot - levels[index] * LEVEL_HEIGHT;
    if (levels[index])
      shapes += arrow(link, centres[index] + 6, centres[link.head] - 6, top, foot, index === stressed);
  });
  return {
    width: Math.max(left - GAP + MARGIN, caption ? 220 : 0),
    height: foot + BOX_HEIGHT + MARGIN,
    shapes,
  };
}

function frame(drawings: readonly Drawing[]): string {
  let width = 1;
  let height = 0;
  let groups = '';
  for (const drawing of drawings) {
    groups += `<g transform="translate(0 ${height})">\n${drawing.shapes}</g>\n`;
    width = Math.max(width, drawing.width);
    height += drawing.height;
  }
  height ||= 1;
  return (
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" ` +
    `xml:lang="ja" font-family="sans-serif" font-size="${FONT_SIZE}" text-anchor="middle" fill="#0f172a">\n` +
    `<rect width="${width}" height="${height}" fill="#fff"/>\n${groups}</svg>\n`
  );
}

/** A sentence as an `<svg>` element, which serves as a file or inside HTML. The link of the bunsetsu `stressed` stands out. */
export function toSvg(sentence: Sentence, stressed?: number): string {
  return frame([draw(withoutLayout(sentence), stressed)]);
}

/** Holds every drawing until `close`, since the document opens with its size. */
export function svgWriter(): Writer {
  const drawings: Drawing[] = [];
  return {
    ...textWriter((sentence) => {
      if (drawings.length === LIMITS.svgSentences) throw pastLimit('svgSentences', sentence);
      drawings.push(draw(sentence));
      return '';
    }),
    get close() {
      return frame(drawings);
    },
  };
}
