import { factory, named, objectOf, type OutputOf } from 'factory-registry';
import { z } from 'zod';
import { Filter, To } from '../filter';
import { BYTES } from '../sink';
import type { Target } from '../target';

const Settings = objectOf(
  { text: z.string().min(1), invert: z.boolean().default(false), to: To },
  { exact: true },
);

@factory(named(Filter, 'grep'), { schema: Settings })
export class GrepFactory {
  /** Builds a filter that passes the lines that contain `text` in UTF-8, or with `invert` the other lines. */
  build({ text, invert, to }: OutputOf<typeof Settings>): Target {
    const bytes = Buffer.from(text).toString(BYTES);
    return {
      async write(lines) {
        const passed = lines.filter((line) => line.includes(bytes) !== invert);
        if (passed.length) await to.write(passed);
      },
    };
  }
}
