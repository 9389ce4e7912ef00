import { tokenOfStep, type Definition, type Resolver } from '../../core/definition';
import { isClass } from '../../core/inspect';
import type { Token } from '../../core/types';
import { propertyOf } from '../../core/values';
import { scalarOf } from '../../scalars/scalars';
import { resultFor } from '../../schemas/run-schema';
import { whenHidden } from '../hidden';
import { receiversOf } from '../receivers';
import { takesAbsent } from '../takes-absent';
import { usesOf } from '../uses';
import { orNull } from './combine';
import type { Fragment } from './fragment';
import { ID, unionOf } from './input';
import type { Describer } from './json-schema';

/** What `JSON.stringify` writes for the product of a definition. What a user's code makes is `{}`. */
export function outputOf(definition: Definition, describer: Describer): Fragment {
  const { of, resolver } = describer;
  switch (definition.kind) {
    case 'missing':
    case 'factory':
    case 'service':
    case 'codec':
    case 'construct':
    case 'builder':
      return {};
    case 'scalar':
      return scalarOf(definition.type)?.jsonSchema ?? {};
    case 'schema':
      return describer.import(definition.schema);
    case 'ref':
      return ID;
    case 'alias':
    case 'sameInput':
    case 'text':
    case 'optional':
    case 'default':
    case 'field':
    case 'inherited':
    case 'withId':
      return of(definition.token);
    case 'nullable':
      return orNull(of(definition.token));
    case 'attempt': {
      const properties = { ok: { type: 'boolean' }, value: of(definition.token), error: { type: 'object' } };
      return { type: 'object', properties, required: ['ok'] };
    }
    case 'list': {
      const item = of(definition.token);
      return { type: 'array', items: mayGiveUndefined(definition.token, resolver) ? orNull(item) : item };
    }
    case 'record':
      return { type: 'object', additionalProperties: of(definition.token) };
    case 'lazy': {
      const token = describer.open(definition);
      return token ? of(token) : {};
    }
    case 'pipe': {
      const last = definition.steps.map((step) => tokenOfStep(step, resolver)).at(-1);
      return last ? of(last) : {};
    }
    case 'object': {
      if (propertyOf(definition.type?.prototype, 'toJSON')) return {};
      const entries = definition.entries.filter(({ given }) => whenHidden(given, resolver) !== 'always');
      const required = entries
        .filter(({ given }) => !mayGiveUndefined(given, resolver))
        .map(({ name }) => name);
      const properties = Object.fromEntries(entries.map(({ name, given }) => [name, of(given)]));
      return { type: 'object', properties, ...(required.length && { required }) };
    }
    case 'choice':
      return unionOf('anyOf', [
        ...new Set(usesOf(definition, resolver, describer.open).map(({ token }) => of(token))),
      ]);
  }
}

function mayGiveUndefined(token: Token | undefined, resolver: Resolver, stepsLeft = 16): boolean {
  if (!token || !stepsLeft) return true;
  const behind = (inner: Token | undefined): boolean => mayGiveUndefined(inner, resolver, stepsLeft - 1);
  for (const { token: each, definition } of receiversOf(token, resolver)) {
    if (definition.kind === 'schema')
      return resultFor(definition.schema, undefined)?.value === undefined && takesAbsent(each, resolver);
    if (isClass(each) || definition.kind === 'default' || definition.kind === 'attempt') return false;
    if (definition.kind === 'field' || definition.kind === 'inherited') return behind(definition.token);
    if (definition.kind === 'pipe') return behind(definition.steps.at(-1)?.token);
    if (['optional', 'codec', 'factory'].includes(definition.kind)) return true;
    if (definition.kind === 'choice')
      return [
        ...(definition.variants?.values() ?? []),
        ...(definition.fallback ? [definition.fallback] : []),
      ].some((variant) => mayGiveUndefined(variant, resolver, Math.min(stepsLeft - 1, 4)));
  }
  return false;
}
