import Ajv07 from 'ajv';
import Ajv2020 from 'ajv/dist/2020';
import addFormats from 'ajv-formats';

const options = { ownProperties: true, strictTypes: false, strictTuples: false };
const validators = {
  'draft-2020-12': addFormats(new Ajv2020(options)),
  'draft-07': addFormats(new Ajv07(options)),
};

export const DRAFTS = Object.keys(validators);

/** Ajv's check for a token. To make it fails for a schema that is not valid, or has a reference that dangles. */
export function checkerFor(registry, token, target, side = 'input') {
  return validators[target].compile(registry.schemaFor(token)['~standard'].jsonSchema[side]({ target }));
}
