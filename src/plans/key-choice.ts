// The forms of a choice whose tag is a key of the input: `{ tag: 'onlyKey' }` and `{ tag: 'ownKey' }`.
import type { KeyTag } from '../core/definition';
import type { Context } from '../engine/context';
import { isRecord, notARecord } from '../engine/input-access';
import { Failure } from '../engine/outcome';
import { COLLECTION, REPLACED } from '../engine/place';
import type { Run } from '../engine/plan';
import { listText } from '../errors/text';
import { isAbsentField } from './absent-field';
import type { Variants } from './choice';

/** Returns the function that finds the tag in a key, and builds the tag's variant from the settings under that key. */
export function keyChoice(by: KeyTag, variants: Variants): Run {
  return (input, context) => {
    if (input === undefined && isAbsentField(context))
      return context.refuse({ reason: 'missing' }, 'the field is missing');
    return by.tag === 'onlyKey'
      ? runOnlyKey(variants, input, context)
      : runOwnKey(variants, by.separator, input, context);
  };
}

function runOnlyKey(variants: Variants, input: unknown, context: Context): unknown {
  let name: string | undefined;
  let settings: unknown;
  if (typeof input === 'string') name = input;
  else if (!isRecord(input, false)) return notARecord(input, false, context);
  else {
    try {
      const keys = Object.keys(input);
      if (keys.length > 1)
        return context.refuse(
          { reason: 'type', expected: 'object', input },
          `expected one key, with its settings under it, got ${context.messageSettings.quoteInput ? listText(keys) : keys.length}`,
        );
      [name] = keys;
      if (name !== undefined) settings = input[name];
    } catch (thrown) {
      return context.inside(name, undefined).caught(thrown, 'reading the field');
    }
  }
  const plan = variants.planFor(name, context, name === input ? undefined : name);
  return plan instanceof Failure ? plan : context.inside(COLLECTION, input).part(plan, settings ?? {}, name);
}

function runOwnKey(
  variants: Variants,
  separator: string | undefined,
  input: unknown,
  context: Context,
): unknown {
  const key = typeof context.at === 'string' ? context.at : context.path.at(-1);
  let name = typeof key === 'string' ? key : undefined;
  const end = name && separator ? name.indexOf(separator) : -1;
  if (end >= 0) name = name?.slice(0, end);
  const plan = variants.planFor(name, context);
  if (plan instanceof Failure) return plan;
  const settings = input ?? {};
  return plan.run(settings, settings === input ? context : context.inside(REPLACED, settings));
}
