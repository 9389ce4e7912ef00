import { bothModes, library, zodModes } from './shared.js';

const fields = {
  sku: 'string',
  name: 'string',
  quantity: 'number',
  price: 'number',
  gift: 'boolean',
  note: 'string',
};
const listed = (line) => Object.entries(fields).map(line).join(', ');
const scalar = (type) => type[0].toUpperCase() + type.slice(1);

/** Every contender reads the path and the message of each issue, as a handler would. */
const reading = (issues, path = 'issue.path[0]') =>
  `export const make = (turn, input) => ${issues}.map((issue) => issue.message.length > 0 && ${path});`;
const ours = (token) => `${library}
  class Line { constructor(${listed(([name]) => `public ${name}`)}) {} }
  const token = construct(Line, [${listed(([name, type]) => `field('${name}', ${token(type)})`)}]);
  ${reading('registry.tryBuild(token, input).error.issues')}`;

export const failure = {
  title: 'A record with 3 bad fields of 6, its issues read',
  turns: [
    {
      input: { sku: 7, name: 'Tea', quantity: 'two', price: 4.5, gift: 'no', note: '' },
      expected: ['sku', 'quantity', 'gift'],
    },
  ],
  contenders: {
    ...zodModes(
      (
        compile,
      ) => `const schema = ${compile}(z.object({ ${listed(([name, type]) => `${name}: z.${type}()`)} }));
        ${reading('schema.safeParse(input).error.issues')}`,
    ),
    ...bothModes(ours(scalar)),
    'factory-registry, zod schemas as fields': `import { z } from 'zod'; ${ours((type) => `z.${type}()`)}`,
    valibot: `import * as v from 'valibot';
      const schema = v.object({ ${listed(([name, type]) => `${name}: v.${type}()`)} });
      ${reading('v.safeParse(schema, input).issues', 'issue.path[0].key')}`,
  },
};
