/*
 * Published models, under `named/NAME/`:
 *
 *   DIGEST.kakari             the model file
 *   VERSION.json              its record. Creating this is what publishes the version.
 *   tags/TAG.json             the version that a tag points at
 *   DIGEST.TARGET.tar.gz      an export
 */
import { hexDigest } from '../base/digest.js';
import { readWhole } from '../base/files.js';
import { decodeModel, encodeModel, summarise, type Model, type ModelSummary } from '../model/model.js';
import { isShipped, loadShipped, shippedFile, type ShippedName } from '../model/shipped.js';
import { encodeRecord, getRecords, placeOf, type Blobs } from './blobs.js';
import { MissingError } from './errors.js';
import { checkName, checkTag, parseReference } from './names.js';

export interface PublishOptions {
  readonly tags?: readonly string[];
  /** The run that made it. A run publishes once, however often it asks. */
  readonly run?: string;
  /** Dependency accuracy, and what it was measured on. Default: the model's on its dev corpus. */
  readonly accuracy?: { readonly value: number; readonly on: string };
  /** Archives by target. They are in place before the version appears. */
  readonly exports?: Readonly<Record<string, Uint8Array>>;
}

interface VersionRecord extends Pick<PublishOptions, 'run' | 'accuracy'> {
  readonly name: string;
  readonly version: number;
  /** The SHA-256 of the model file. */
  readonly digest: string;
  readonly bytes: number;
  readonly published: string;
  readonly summary: ModelSummary;
}

/** What a removed version leaves, so that its number is never given to another model. */
interface Tombstone {
  readonly removed: true;
}

export interface StoredModel extends VersionRecord {
  /** `NAME@VERSION` */
  readonly reference: string;
  readonly tags: readonly string[];
  readonly exports: readonly string[];
}

/** A model that a run is to use. */
export interface ModelForRun {
  readonly summary: ModelSummary;
  /** Stores it, if it is a shipped one, since a worker's own may be of another version. Call it last. */
  stored(): Promise<StoredModel>;
}

/** What stands for the run in the record of a file's copy. */
const COPY = 'file-';
const ROOT = 'named';
const VERSION_KEY = /^named\/[^/]+\/(\d+)\.json$/;
const TAG_KEY = /^named\/[^/]+\/tags\/[^/]+\.json$/;

type Located = Pick<VersionRecord, 'name' | 'digest'>;
const fileKey = ({ name, digest }: Located): string => `${ROOT}/${name}/${digest}.kakari`;
const exportsStem = ({ name, digest }: Located): string => `${ROOT}/${name}/${digest}.`;
const exportKey = (model: Located, target: string): string =>
  `${exportsStem(model)}${checkName(target, 'target')}.tar.gz`;
const versionKey = (name: string, version: number): string => `${ROOT}/${name}/${version}.json`;
const tagKey = (name: string, tag: string): string => `${ROOT}/${name}/tags/${tag}.json`;

export class Models {
  constructor(private readonly blobs: Blobs) {}

  /** By name, the newest version first. */
  async list(name?: string): Promise<StoredModel[]> {
    return (await this.versions(name)).models;
  }

  /** `NAME` is its newest version. */
  async find(reference: string): Promise<StoredModel> {
    const { name, version, tag } = parseReference(reference);
    const versions = await this.list(name);
    const found = versions.find((each) =>
      tag ? each.tags.includes(tag) : each.version === (version ?? each.version),
    );
    if (found) return found;
    const known = versions.flatMap((each) => [each.version, ...each.tags]).slice(0, 20);
    throw new MissingError(
      `the store ${this.blobs.location} has no model ${reference}`,
      known.length > 0 ? `It has ${name}@${known.join(', @')}` : '"kakari models" lists what it has',
    );
  }

  /** The shipped model that a reference stands for. It stands for none once the user publishes one so named. */
  async shipped(reference: string): Promise<ShippedName | undefined> {
    if (!isShipped(reference)) return undefined;
    return (await this.list(reference)).every(({ run }) => run?.startsWith(COPY)) ? reference : undefined;
  }

  /** As `find`, but it knows the shipped models too. With no reference, the starter. */
  async findForRun(reference?: string): Promise<ModelForRun> {
    const name = reference === undefined ? 'starter' : await this.shipped(reference);
    if (name)
      return {
        summary: summarise(await loadShipped(name)),
        stored: () => this.publishFile(name, shippedFile(name)),
      };
    const found = await this.find(reference!);
    return { summary: found.summary, stored: async () => found };
  }

  has(reference: string): Promise<boolean> {
    return this.find(reference).then(
      () => true,
      (error: unknown) => (error instanceof MissingError ? false : Promise.reject(error)),
    );
  }

  async bytes(model: StoredModel): Promise<Uint8Array> {
    const bytes = await this.blobs.get(fileKey(model));
    if (bytes) return bytes;
    throw new MissingError(`the file of ${model.reference} is gone`, 'Restore it from a backup', {
      file: placeOf(this.blobs, fileKey(model)),
    });
  }

  async load(reference: string): Promise<Model> {
    const stored = await this.find(reference);
    return decodeModel(await this.bytes(stored), placeOf(this.blobs, fileKey(stored)));
  }

  /** Adds the next version of a name. Until its record is written, nobody sees any of it. */
  async publish(given: string, model: Model, options: PublishOptions = {}): Promise<StoredModel> {
    const name = checkName(given);
    const tags = options.tags?.map(checkTag) ?? [];
    const { run, accuracy = model.scores && { value: model.scores.dependency.accuracy, on: 'dev' } } =
      options;
    const bytes = encodeModel(model);
    const content = {
      name,
      digest: hexDigest(bytes),
      bytes: bytes.length,
      run,
      accuracy,
      summary: summarise(model),
    };
    await this.blobs.put(fileKey(content), bytes);
    for (const [target, archive] of Object.entries(options.exports ?? {})) {
      await this.blobs.put(exportKey(content, target), archive);
    }
    let version: number | undefined;
    while (version === undefined) {
      const { models, highest } = await this.versions(name);
      version = run === undefined ? undefined : models.find((each) => each.run === run)?.version;
      if (version !== undefined) break;
      const record: VersionRecord = { ...content, version: highest + 1, published: new Date().toISOString() };
      if (await this.blobs.create(versionKey(name, record.version), encodeRecord(record)))
        version = record.version;
    }
    for (const tag of tags) await this.blobs.put(tagKey(name, tag), encodeRecord({ name, tag, version }));
    return this.find(`${name}@${version}`);
  }

  /** Publishes a model file unless `name` has it already, for workers, who cannot read the submitter's files. */
  async publishFile(name: string, path: string): Promise<StoredModel> {
    const bytes = await readWhole(path);
    const run = COPY + hexDigest(bytes);
    const earlier = (await this.list(name)).find((each) => each.run === run);
    return earlier ?? this.publish(name, decodeModel(bytes, path), { run });
  }

  /** Points a tag at a version, taking it from any other version of the name. */
  async tag(reference: string, given: string): Promise<StoredModel> {
    const tag = checkTag(given);
    const { name, version } = await this.find(reference);
    await this.blobs.put(tagKey(name, tag), encodeRecord({ name, tag, version }));
    return this.find(`${name}@${version}`);
  }

  async untag(reference: string, given: string): Promise<StoredModel> {
    const tag = checkTag(given);
    const { name, version } = await this.find(`${parseReference(reference).name}@${tag}`);
    await this.blobs.remove(tagKey(name, tag));
    return this.find(`${name}@${version}`);
  }

  /** Removes one version, with its tags and exports. */
  async remove(reference: string): Promise<StoredModel> {
    const model = await this.find(reference);
    const { name, version, digest } = model;
    await this.blobs.put(versionKey(name, version), encodeRecord({ removed: true } satisfies Tombstone));
    for (const tag of model.tags) await this.blobs.remove(tagKey(name, tag));
    if ((await this.list(name)).some((other) => other.digest === digest)) return model;
    for (const target of model.exports) await this.blobs.remove(exportKey(model, target));
    await this.blobs.remove(fileKey(model));
    return model;
  }

  addExport(model: StoredModel, target: string, archive: Uint8Array): Promise<void> {
    return this.blobs.put(exportKey(model, target), archive);
  }

  /** A gzipped tar file of what `exportModel` wrote. */
  async exportArchive(model: StoredModel, target: string): Promise<Uint8Array> {
    const archive = await this.blobs.get(exportKey(model, target));
    if (archive) return archive;
    throw new MissingError(
      `${model.reference} has no stored export to ${target}`,
      `"kakari export ${model.reference} --to ${target}" writes one`,
    );
  }

  private async versions(only?: string): Promise<{ models: StoredModel[]; highest: number }> {
    const { blobs } = this;
    const keys = (await blobs.list(only === undefined ? ROOT : `${ROOT}/${checkName(only)}`)).map(
      ({ key }) => key,
    );
    const versionKeys = keys.filter((key) => VERSION_KEY.test(key));
    const records = await getRecords<VersionRecord | Tombstone>(blobs, versionKeys);
    const tags = await getRecords<{ name: string; tag: string; version: number }>(
      blobs,
      keys.filter((key) => TAG_KEY.test(key)),
    );
    const archives = keys.filter((key) => key.endsWith('.tar.gz'));
    const describe = (record: VersionRecord): StoredModel => ({
      reference: `${record.name}@${record.version}`,
      ...record,
      tags: tags
        .filter(({ name, version }) => name === record.name && version === record.version)
        .map(({ tag }) => tag),
      exports: archives
        .filter((key) => key.startsWith(exportsStem(record)))
        .map((key) => key.split('.').at(-3)!),
    });
    const models = records.flatMap((record) => ('removed' in record ? [] : [describe(record)]));
    models.sort((a, b) => (a.name === b.name ? b.version - a.version : a.name < b.name ? -1 : 1));
    const highest = versionKeys.reduce((most, key) => Math.max(most, Number(VERSION_KEY.exec(key)![1])), 0);
    return { models, highest };
  }
}
