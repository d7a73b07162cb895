const FIELD = /"((?:[^"]|"")*)"(?=,|$)|[^,]*/y;
const NEEDS_QUOTES = /[",]/;

/** Splits a MeCab feature string. A quote that does not enclose a whole field is an ordinary character. */
export function splitCsv(line: string): string[] {
  if (!line.includes('"')) return line.split(',');
  const fields: string[] = [];
  for (let start = 0; start <= line.length; start = FIELD.lastIndex + 1) {
    FIELD.lastIndex = start;
    const [field, quoted] = FIELD.exec(line)!;
    fields.push(quoted?.replaceAll('""', '"') ?? field);
  }
  return fields;
}

export function joinCsv(fields: readonly string[]): string {
  if (!fields.some((field) => NEEDS_QUOTES.test(field))) return fields.join(',');
  return fields
    .map((field) => (NEEDS_QUOTES.test(field) ? `"${field.replaceAll('"', '""')}"` : field))
    .join(',');
}
