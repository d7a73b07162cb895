/* What a download tells its caller. Kept apart, so that naming these types loads none of the downloader. */

export interface DownloadProgress {
  readonly file: string;
  /** How many bytes have come, in this command or an earlier one. */
  readonly bytes: number;
  readonly total?: number;
  /** A sentence for the user, such as why the download waits. */
  readonly note?: string;
}

export type OnDownload = (progress: DownloadProgress) => void;

export interface DownloadOptions {
  readonly signal?: AbortSignal;
  readonly onDownload?: OnDownload;
}

export function describeSize(bytes: number): string {
  if (bytes >= 999.5e6) return `${(bytes / 1e9).toFixed(1)} GB`;
  return bytes >= 999.5e3 ? `${Math.round(bytes / 1e6)} MB` : `${Math.ceil(bytes / 1e3)} kB`;
}

/** Without the password or the signed query that it may hold. */
export function shownUrl(url: string): string {
  return url.replace(/(?<=\/\/)[^/]*@/, '').replace(/\?.*/, '');
}
