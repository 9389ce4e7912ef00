// Data that an earlier release wrote must build the same value for good.
import * as lib from 'factory-registry';
import format1 from './stored/format-1.json';
import format2 from './stored/format-2.json';
import { samplesFor } from './stored/tokens';
import { samplesFor as samplesOfFormat2 } from './stored/tokens-2';

describe.each([
  { ...format1, ...samplesFor(lib) },
  { ...format2, ...samplesOfFormat2(lib) },
])('stored data of format $format', ({ data, registry, samples }) => {
  test.each(Object.keys(data))('builds an equal value, and is written the same: %s', (name) => {
    const [token, input] = samples[name];
    const value = registry.build(token, input);
    expect(registry.build(token, data[name])).toStrictEqual(value);
    expect(lib.toPlain(token, value, { registry })).toEqual(data[name]);
  });
});
