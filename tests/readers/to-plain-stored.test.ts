// Data that an earlier release wrote must build the same value for good.
import * as lib from 'factory-registry';
import { data } from './stored/format-1.json';
import { samplesFor } from './stored/tokens';

const { registry, samples } = samplesFor(lib);

test.each(Object.keys(data))(
  'stored data of format 1 builds an equal value, and is written the same: %s',
  (name) => {
    const [token, input] = samples[name];
    const value = registry.build(token, input);
    expect(registry.build(token, data[name])).toStrictEqual(value);
    expect(lib.toPlain(token, value, { registry })).toEqual(data[name]);
  },
);
