/** Files that are not text, known by their first bytes, and what to do with each. */

export interface BinaryKind {
  readonly what: string;
  readonly remedy: string;
}

const SHEET = { what: 'a spreadsheet', remedy: 'Save it as CSV' };
const DOCUMENT = { what: "a word processor's document", remedy: 'Save it as plain text' };
const SLIDES = { what: 'a presentation', remedy: 'Save its outline as plain text' };
const OFFICE = { what: 'an office file', remedy: 'Save it as CSV or as plain text' };
const BOOK = { what: 'an EPUB book', remedy: 'Convert it to plain text or Markdown, as with pandoc' };
const DATA = { what: 'a Parquet or SQLite file', remedy: 'Export its rows as CSV or JSON Lines' };
const archive = (name: string): BinaryKind => ({
  what: `a ${name} archive`,
  remedy: 'Unpack it first: only gzip is read as it is',
});

/* eslint-disable no-control-regex */
const ZIP = /^PK\x03\x04/;
/** The container of .xls and .doc, and of newer files that have a password. */
const COMPOUND = /^\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1/;
/** The name of a zip's first entry starts at byte 30. */
const OFFICE_ZIP = /^[^]{30}(?:\[Content_Types\]\.xml|_rels\/|docProps\/|xl\/|word\/|ppt\/|mimetype)/;

const SIGNATURES: [RegExp, BinaryKind][] = [
  [
    /^%PDF-\d/,
    { what: 'a PDF', remedy: 'Save it as plain text, as with pdftotext, and give --split paragraphs' },
  ],
  [/^\{\\rtf1/, DOCUMENT],
  [/^PAR1\x15|^SQLite format 3\0/, DATA],
  [ZIP, archive('zip')],
  [/^BZh.1AY/, archive('bzip2')],
  [/^\xfd7zXZ/, archive('xz')],
  [/^\x28\xb5\x2f\xfd/, archive('zstd')],
  [/^7z\xbc\xaf/, archive('7z')],
  [/^[^]{257}ustar(?:\0| {2})/, archive('tar')],
];

/** By an extension, or by the names inside. */
const OFFICE_KINDS: [RegExp, RegExp, BinaryKind][] = [
  [
    /\.(xls[xmb]?|ods|numbers)$/i,
    /xl\/(?:work|theme|_rels|styles)|opendocument\.spreadsheet|W\0o\0r\0k\0b\0o\0o\0k/,
    SHEET,
  ],
  [
    /\.(doc[xm]?|odt|pages|jtd)$/i,
    /word\/(?:document|_rels|theme|styles)|opendocument\.text|W\0o\0r\0d\0D\0o\0c/,
    DOCUMENT,
  ],
  [
    /\.(ppt[xm]?|odp|key)$/i,
    /ppt\/(?:slide|_rels|presentation)|opendocument\.presentation|P\0o\0w\0e\0r\0P/,
    SLIDES,
  ],
  [/\.epub$/i, /application\/epub\+zip/, BOOK],
];

export function binaryKindOf(bytes: Buffer, file = ''): BinaryKind | undefined {
  const start = bytes.toString('latin1', 0, 270);
  if (ZIP.test(start) || COMPOUND.test(start)) {
    const isOffice = COMPOUND.test(start) || OFFICE_ZIP.test(start);
    const inside = isOffice ? bytes.toString('latin1') : '';
    const kind =
      OFFICE_KINDS.find(([name]) => name.test(file)) ?? OFFICE_KINDS.find(([, names]) => names.test(inside));
    if (kind || isOffice) return kind?.[2] ?? OFFICE;
  }
  return SIGNATURES.find(([signature]) => signature.test(start))?.[1];
}
