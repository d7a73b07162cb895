/* Particles that grew from verbs, such as について. Most treebanks start a bunsetsu inside them. */
import { spell, type BunsetsuGrammar, type Link } from './bunsetsu-grammar.js';

const COMPOUND = new RegExp(
  '^(に(?:つ(?:いて|きまして)|よ(?:って|り|る(?![とな])|ると|れば)|お(?:いて|ける|きまして)|於(?:い?て|ける)|とって' +
    '|[対関際](?:して|しまして|し|する)|わた(?:って|り|る))|をめぐ(?:って|り|る)|と(?:して|しまして|いう|いった))' +
    '(?:[はもの]|のみ|だけ)?$',
);

/** Those that lead to a noun, as における does. */
export const isAdnominal = (compound: string): boolean => /[るうた]$/.test(compound);

/** For each bunsetsu, the compound particle that it completes, if it is no more than that: について for 歴史に｜ついての. */
export function compoundParticlesOf(
  grammar: readonly BunsetsuGrammar[],
  links: readonly Link[],
): (string | undefined)[] {
  const dependents = new Uint16Array(links.length);
  for (const { head } of links) dependents[head]++;
  return grammar.map(({ words, roles, end }, index) => {
    // With a dependent of its own it is a verb: 本を 手本と して.
    if (links[index - 1]?.head !== index || dependents[index] > 1) return undefined;
    const isLast = links[index].head < 0;
    const text = spell(words.filter((_, at) => at < end && roles[at] !== 'symbol'));
    return isLast ? undefined : COMPOUND.exec(grammar[index - 1].tail.slice(-1) + text)?.[1];
  });
}
