/** Where in the user's input a fault lies. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
}

/** `file:line`, or as much of it as is known. */
export function describePlace({ file, line }: Place): string {
  if (line === undefined) return file ?? '';
  return file === undefined ? `line ${line}` : `${file}:${line}`;
}

/** A fault that the user can mend. Its message is complete, so it is shown with no stack trace. */
export class KakariError extends Error {
  override readonly name: string = 'KakariError';
  readonly file?: string;
  readonly line?: number;

  constructor(cause: string, remedy?: string, place: Place = {}) {
    const where = describePlace(place);
    super(`${where && `${where}: `}${cause}${remedy ? `. ${remedy}` : ''}.`);
    this.file = place.file;
    this.line = place.line;
  }
}

/** The start of a line, for a message. */
export function excerpt(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

const FILE_FAULTS: Record<string, [cause: string, remedy: string]> = {
  ENOENT: ['no such file or folder', 'Check the path'],
  ENOTDIR: ['part of the path is a file, not a folder', 'Check the path'],
  EEXIST: ['a file is in the way', 'Choose another path'],
  EISDIR: ['is a folder, not a file', 'Name a file'],
  EACCES: ['permission denied', 'Check its permissions'],
  EPERM: ['permission denied', 'Check its permissions'],
  EROFS: ['the file system is read-only', 'Choose another path'],
  ENAMETOOLONG: ['the name is too long', 'Choose a shorter one'],
  ENOSPC: ['the disk is full', 'Free some space and try again'],
  EDQUOT: ['the disk quota is used up', 'Free some space and try again'],
};

/** Puts a file-system failure in the user's terms. Other errors pass through. */
export function fileError(error: unknown, file: string): unknown {
  const fault = FILE_FAULTS[codeOf(error) ?? ''];
  return fault ? new KakariError(...fault, { file }) : error;
}
