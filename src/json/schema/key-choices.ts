// Describes the input of a choice whose tag is a key: `{ tag: 'onlyKey' }` or `{ tag: 'ownKey' }`.
import { keyTagOf, variantsOf, type ChoiceDefinition } from '../../core/definition';
import { hasFact } from '../../core/kinds';
import type { Token } from '../../core/types';
import { receiversOf } from '../../queries/receivers';
import { orNull, unionOf } from './combine';
import type { Describer } from './describer';
import {
  keywordsOf,
  listIn,
  MAX_UNION_DEPTH,
  membersIn,
  SharedFragment,
  typesIn,
  type Fragment,
} from './fragment';

export function describeKeyChoice(choice: ChoiceDefinition, describer: Describer): Fragment {
  const { fallback } = choice;
  const variants = variantsOf(choice, describer.resolver);
  // The key is outside the value, so only the dictionary around the value can tie a name to its settings.
  if (keyTagOf(choice)?.tag === 'ownKey') {
    const tokens = new Set([...variants.map(([, token]) => token), ...(fallback ? [fallback] : [])]);
    return tokens.size ? { anyOf: Array.from(tokens, (token) => settingsOf(token, describer)) } : unionOf([]);
  }
  const object = {
    type: 'object',
    properties: Object.fromEntries(variants.map(([name, token]) => [name, settingsOf(token, describer)])),
    additionalProperties: fallback ? settingsOf(fallback, describer) : false,
    ...(!fallback && { minProperties: 1 }),
    maxProperties: 1,
  };
  const text = new SharedFragment(() => {
    const namesWhere = (isBare: boolean): string[] => [
      ...new Set(
        variants.flatMap(([name, token]) => (mayBeEmpty(describer.of(token)) === isBare ? name : [])),
      ),
    ];
    const takesOtherNames = !!fallback && mayBeEmpty(describer.of(fallback));
    const names = namesWhere(!takesOtherNames);
    if (takesOtherNames) return { type: 'string', ...(names.length && { not: { enum: names } }) };
    return names.length ? { type: 'string', enum: names } : unionOf([]);
  });
  return { anyOf: [object, text] };
}

/**
 * Returns the schema of a dictionary whose keys choose the variants of its values. Returns `undefined` if the values
 * are no choice by `ownKey`, or if the dialect lacks the keyword that the keys need.
 */
export function describeOwnKeys(value: Token, describer: Describer): Fragment | undefined {
  const receivers = receiversOf(value, describer.resolver, true);
  const { definition: choice, schema } = receivers.at(-1) ?? {};
  if (choice?.kind !== 'choice' || schema) return undefined;
  const by = keyTagOf(choice);
  if (by?.tag !== 'ownKey' || receivers.some(({ definition }) => definition.kind === 'attempt'))
    return undefined;
  const { separator } = by;
  if (separator && describer.dialect === 'openapi-3.0') return undefined;
  const takesNull = receivers.some(({ definition }) => hasFact(definition, 'goesInsideField'));
  const valueOf = (token: Token): Fragment =>
    takesNull ? orNull(describer.of(token)) : settingsOf(token, describer);
  const members = variantsOf(choice, describer.resolver)
    .filter(([name]) => !separator || !name.includes(separator))
    .map(([name, token]) => [
      separator ? `^${escaped(name)}(?:$|${escaped(separator)})` : name,
      valueOf(token),
    ]);
  return {
    type: 'object',
    [separator ? 'patternProperties' : 'properties']: Object.fromEntries(members) as unknown,
    additionalProperties: choice.fallback ? valueOf(choice.fallback) : false,
  };
}

/** Returns a pattern that matches the text literally. With the flag `u`, only these characters may be escaped. */
function escaped(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
}

/** Describes the settings of a variant. They may be `null` if the variant accepts `{}`. */
function settingsOf(token: Token, { of }: Describer): Fragment {
  return new SharedFragment(() => (mayBeEmpty(of(token)) ? orNull(of(token)) : of(token)));
}

/** Returns `false` if the schema certainly refuses `{}`. */
function mayBeEmpty(fragment: Fragment, unionsLeft = MAX_UNION_DEPTH): boolean {
  const keywords = keywordsOf(fragment);
  if (!keywords || !unionsLeft) return true;
  const [types, members] = [typesIn(keywords), membersIn(keywords)];
  const passes = (member: Fragment): boolean => mayBeEmpty(member, unionsLeft - 1);
  return (
    (!types.length || types.includes('object')) &&
    !listIn(keywords, 'required').length &&
    !keywords.minProperties &&
    (!members.length || members.some(passes)) &&
    listIn(keywords, 'allOf').every(passes)
  );
}
