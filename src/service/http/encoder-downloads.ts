/* Downloads the encoders that requests need, outside any request and its time limit. */
import { KakariError, messageOf } from '../../base/errors.js';
import { describeSize, type DownloadProgress } from '../../download/progress.js';
import type { EncoderRecord } from '../../encoder/records.js';
import type { Log } from '../../../workers/log.js';
import { HttpError } from './limits.js';

/** What a task gives in place of its reply, when its model's encoder is in no cache. */
export interface LacksEncoder {
  readonly lacksEncoder: EncoderRecord;
}

/** The least and the most that a client is asked to wait. */
const [SOONEST, LATEST] = [2, 30];

interface Download {
  readonly began: number;
  progress?: DownloadProgress;
  failure?: unknown;
}

export class EncoderDownloads {
  /** By the encoder's digest. A failed one stays until a request has been told. */
  private readonly downloads = new Map<string, Download>();
  private readonly stop = new AbortController();

  constructor(private readonly log?: Log) {}

  /** The answer to a request that needs this encoder. It starts the download, unless that is under way. */
  refusal(record: EncoderRecord): HttpError {
    const { began, progress, failure } = this.downloads.get(record.digest) ?? this.start(record);
    if (failure) {
      this.downloads.delete(record.digest);
      const cause = failure instanceof KakariError ? failure.message : 'unexpected error. The log has more.';
      return new HttpError(502, `the server could not get the model's encoder: ${cause.replace(/\.$/, '')}`);
    }
    const { bytes = 0, total = 0 } = progress ?? {};
    const left = bytes > 0 ? ((total / bytes - 1) * (performance.now() - began)) / 1000 : 0;
    const seconds = Math.ceil(Math.min(LATEST, Math.max(SOONEST, left)));
    const done = total > 0 ? ` (${describeSize(bytes)} of ${describeSize(total)})` : '';
    const cause = `the server is downloading the model's encoder, ${record.name}${done}`;
    return new HttpError(503, cause, `Try again in ${seconds} seconds`, { 'Retry-After': String(seconds) });
  }

  close(): void {
    this.stop.abort();
  }

  private start(record: EncoderRecord): Download {
    const download: Download = { began: performance.now() };
    const { signal } = this.stop;
    const encoder = record.name;
    const onDownload = (progress: DownloadProgress): void => void (download.progress = progress);
    this.downloads.set(record.digest, download);
    this.log?.({ level: 'info', event: 'encoder downloading', encoder });
    import('../../encoder/encoder.js')
      .then(({ findRecorded }) => findRecorded(record, { signal, onDownload }))
      .then(
        () => {
          this.downloads.delete(record.digest);
          this.log?.({ level: 'info', event: 'encoder downloaded', encoder });
        },
        (error: unknown) => {
          download.failure = error;
          if (!signal.aborted)
            this.log?.({ level: 'error', event: 'encoder failed', encoder, error: messageOf(error) });
        },
      );
    return download;
  }
}
