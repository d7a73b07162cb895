/** The public treebanks that Kakari can download. Each is an archive of one revision of a repository. */

export const SPLITS = ['train', 'dev', 'test'] as const;
export type Split = (typeof SPLITS)[number];

export interface Publication {
  readonly title: string;
  readonly home: string;
  readonly revision: string;
  readonly terms: string;
}

export interface PublicTreebank extends Publication {
  /** The extension of its files. `num` is KNP without surfaces. */
  readonly format: 'knp' | 'num' | 'conllu';
  /** The repository's files of data. The first group is a file's path in a whole copy. */
  readonly data: RegExp;
  /** Where a split lies in the repository: in KNP, the list of its documents; otherwise, its files. */
  paths(split: Split): string[];
  /** For a revision that is a tag, which could be moved: the SHA-256 of each split. */
  readonly digests?: Readonly<Record<Split, string>>;
}

const KNP_DATA = /^(knp\/.+\.knp|id\/.+\.id)$/;

const twoDigits = (number: number): string => String(number).padStart(2, '0');
export const kyotoArticles = (...days: number[]): string[] => days.map((day) => `9501${twoDigits(day)}`);
const editorials = (...months: number[]): string[] => months.map((month) => `95${twoDigits(month)}ED`);

/** The large split of Iwatate, Asahara and Matsumoto (2008), which leaves September free. January 2 has no file. */
export const KYOTO_SPLITS: Record<Split, string[]> = {
  train: [...kyotoArticles(1, 3, 4, 5, 6, 7, 8, 9, 10, 11), ...editorials(1, 2, 3, 4, 5, 6, 7, 8)],
  dev: editorials(9),
  test: [...kyotoArticles(14, 15, 16, 17), ...editorials(10, 11, 12)],
};

export const PUBLIC_TREEBANKS = {
  wac: {
    title: 'Wikipedia Annotated Corpus, by the Language Media Lab of Kyoto University',
    home: 'https://github.com/ku-nlp/WikipediaAnnotatedCorpus',
    revision: '7d87af5e',
    terms: 'CC BY-SA 4.0 (https://creativecommons.org/licenses/by-sa/4.0/): give credit, and share alike.',
    format: 'knp',
    data: KNP_DATA,
    paths: (split) => [`id/${split}.id`],
  },
  kwdlc: {
    title: 'Kyoto University Web Document Leads Corpus (Hangyo, Kawahara and Kurohashi 2012)',
    home: 'https://github.com/ku-nlp/KWDLC',
    revision: 'c6ae49d29eca4e1134c6676d682adf5ed6a25f5a',
    terms:
      'No formal licence. It is published for research, without the permission of those who own its texts: ' +
      'measure with it, but distribute neither it nor a model trained on it.',
    format: 'knp',
    data: KNP_DATA,
    paths: (split) => [`id/split_for_pas/${split}.id`],
  },
  kyoto: {
    title: 'Kyoto University Text Corpus (Kurohashi and Nagao 1998), annotations only',
    home: 'https://github.com/ku-nlp/KyotoCorpus',
    revision: 'a8946d6f5c1d659d00af9e35b58f2e58572346a9',
    terms:
      'A commercial system must acknowledge its use of the corpus in its documentation. ' +
      'The text, from the Mainichi Shimbun of 1995, is sold apart and is not included.',
    format: 'num',
    data: /^dat\/num\/(\w+\.num)$/,
    paths: (split) => KYOTO_SPLITS[split].map((name) => `dat/num/${name}.num`),
  },
  'ud-gsd': {
    title: 'UD Japanese-GSD, by the Universal Dependencies contributors',
    home: 'https://github.com/UniversalDependencies/UD_Japanese-GSD',
    revision: 'r2.19',
    terms:
      'The annotations are under CC BY-SA 4.0 (https://creativecommons.org/licenses/by-sa/4.0/). ' +
      'The sentences themselves may be under the copyright of others.',
    format: 'conllu',
    data: /^(ja_gsd-ud-\w+\.conllu)$/,
    paths: (split) => [`ja_gsd-ud-${split}.conllu`],
    digests: {
      train: '99f67fd88257e7cfe81d81c4b8ee98aff85fc22bb525d907475a2856c8cfa9f3',
      dev: '18d266e29336ef619787a928d89d20f2e64188be70d5b37829e3aadc5bb6b841',
      test: '5f50ee6ed45c7ebda3787e593eaf5e9a225f25e53f6b4b32df778031862c843f',
    },
  },
} satisfies Record<string, PublicTreebank>;

export type TreebankName = keyof typeof PUBLIC_TREEBANKS;
export const TREEBANK_NAMES = Object.keys(PUBLIC_TREEBANKS) as TreebankName[];

export function archiveUrl({ home, revision }: Publication): string {
  return `${home}/archive/${revision}.tar.gz`;
}

export function describeTerms({ title, home, revision, terms }: Publication): string {
  return `${title}\n${home}, revision ${revision}\nTerms: ${terms}\n`;
}
