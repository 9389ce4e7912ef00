import { outputOf } from './programs';

/** What a validator says of an OpenAPI document. It refuses a reference that dangles. */
export function verdictOn(document) {
  // The validator is an ES module, so it runs in a process of its own.
  const program = `
    import { Validator } from '@seriousme/openapi-schema-validator';
    import { json } from 'node:stream/consumers';
    console.log(JSON.stringify(await new Validator().validate(await json(process.stdin))));`;
  return JSON.parse(
    outputOf('node', ['--input-type=module', '-e', program], { input: JSON.stringify(document) }),
  );
}
