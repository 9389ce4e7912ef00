import Ajv07 from 'ajv';
import Ajv2020 from 'ajv/dist/2020';
import addFormats from 'ajv-formats';

const options = { ownProperties: true, strictTypes: false, strictTuples: false };
const validators = {
  'draft-2020-12': addFormats(new Ajv2020(options)),
  'draft-07': addFormats(new Ajv07(options)),
};

export const DRAFTS = Object.keys(validators);

/** Returns Ajv's check for a document. It throws if the document is invalid or has a dangling reference. */
export function checkerOf(document, target = 'draft-2020-12') {
  return validators[target].compile(document);
}

/** Returns Ajv's check for the input or the output of a token. */
export function checkerFor(registry, token, target, side = 'input') {
  return checkerOf(registry.schemaFor(token)['~standard'].jsonSchema[side]({ target }), target);
}

/** Merges the definitions of documents by name, as a framework does, and throws if a name has two schemas. */
export function mergeDefinitions(documents) {
  const merged = {};
  for (const document of documents) {
    for (const [name, schema] of Object.entries(document.$defs ?? document.definitions ?? {})) {
      if (name in merged && JSON.stringify(merged[name]) !== JSON.stringify(schema))
        throw new Error(`${name} is both ${JSON.stringify(merged[name])} and ${JSON.stringify(schema)}`);
      merged[name] = schema;
    }
  }
  return merged;
}
