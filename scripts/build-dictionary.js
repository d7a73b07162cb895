/* Unpacks IPADIC into the file that src/text/paged-dictionary.ts reads. It needs the compiled code. */
const compiled = new URL('../dist/src/', import.meta.url);
const { writeWhole } = await import(`${compiled}base/files.js`);
const { PAGED_FILE } = await import(`${compiled}text/dictionary-files.js`);
const { unpackParts } = await import(`${compiled}text/load-tokenizer.js`);
const { layOut } = await import(`${compiled}text/paged-dictionary.js`);

await writeWhole(PAGED_FILE, layOut(await unpackParts()));
