import { Registry, responseSchemaFor, toPlain } from 'factory-registry';
import { thrownBy } from './errors';
import { checkerOf } from './json-schema';

export const vault = { key: 7, secret: 'hunter2' };

/** A registry with the services `vault` and `tenant`. */
export const registry = new Registry();
registry.container.registerInstance('vault', vault);
registry.container.registerInstance('tenant', 'north');

export function responseOf(token) {
  return responseSchemaFor(token, { registry })['~standard'].jsonSchema.output({ target: 'draft-2020-12' });
}

/** Returns the data for a value, after checking that the data passes the token's response schema. */
export function written(token, value) {
  const data = toPlain(token, value, { registry });
  const check = checkerOf(responseOf(token));
  expect(check(data) || check.errors).toBe(true);
  return JSON.parse(JSON.stringify(data));
}

/** Returns the data for what `input` builds, after checking that the data with `addedBack` builds an equal value. */
export function roundTrip(token, input, addedBack?) {
  const value = registry.build(token, input);
  const data = written(token, value);
  expect(registry.build(token, addedBack ? { ...data, ...addedBack } : data)).toStrictEqual(value);
  return data;
}

/** Returns the message of the `TypeError` with which `toPlain` refuses a value. */
export function refusal(token, value) {
  const error = thrownBy(() => toPlain(token, value, { registry }));
  expect(error).toBeInstanceOf(TypeError);
  return error.message;
}

export const refusalFor = (token, input) => refusal(token, registry.build(token, input));
