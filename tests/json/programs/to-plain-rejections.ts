// Node ends this program with status 1 at the first unhandled rejection, which jest would hide.
import { codec, objectOf, oneOf, toPlain, withDefault } from 'factory-registry';
import * as v from 'valibot';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { z as z3 } from 'zod3';

const rejects = (): never => Promise.reject(new Error('late')) as never;
const standard = { version: 1, vendor: 'other', validate: rejects };

const cases = {
  encode: [codec(String, { decode: String, encode: rejects }), 'a'],
  decode: [withDefault(codec(String, { decode: rejects, encode: String }), () => 1), {}],
  tag: [oneOf(rejects, { a: objectOf({}) }), {}],
  toJSON: [z.any(), { toJSON: rejects }],
  default: [withDefault(Number, rejects), null],
  'zod checks': [z.string().refine(rejects).superRefine(rejects), 'a'],
  'zod custom': [z.custom(rejects), 'a'],
  'zod check and transform': [
    z.object({ a: z.string().refine(rejects), b: z.string().transform(String) }),
    { a: 'a', b: 'b' },
  ],
  'zod encode': [z.codec(z.string(), z.string(), { decode: String, encode: rejects }), 'a'],
  'zod/mini check': [mini.string().check(mini.refine(rejects)), 'a'],
  'zod 3 check': [z3.object({ a: z3.string().refine(rejects) }), { a: 'a' }],
  'zod 3 transform': [z3.string().transform(rejects), 'a'],
  'valibot check': [v.pipeAsync(v.string(), v.checkAsync(rejects)), 'a'],
  'other schema': [{ '~standard': standard }, 'a'],
  'other encode': [{ '~standard': standard, encode: rejects }, 'a'],
};

for (const [name, [token, value]] of Object.entries(cases)) {
  try {
    toPlain(token as never, value as never);
    console.log(name, 'written');
  } catch (error) {
    console.log(name, (error as Error).name);
  }
}
