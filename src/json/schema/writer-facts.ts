import { cachedWithCycles } from '../../core/cached';
import { tokenOfStep, type DefinitionOf } from '../../core/definition';
import { hasFact } from '../../core/kinds';
import type { Token } from '../../core/types';
import { mayReturnUndefined } from '../../schemas/own-json-schema';
import { whenHidden } from '../../queries/hidden';
import { ignoresInput, receiversOf } from '../../queries/receivers';
import { nullCanStandForAbsent } from '../writers/absent-values';
import { originOf } from '../writers/schema-origins';
import { whyIrreversible } from '../writers/unwritable';
import { usesOf } from '../../queries/uses';
import { sampleOf } from './defaults';
import type { Describer } from './describer';

/** Returns what `toPlain` writes for a value, or `undefined` if `toPlain` refuses the value. */
export type TryWrite = (token: Token, value: unknown) => unknown;

/** How many nested `field` tokens `hasWriter` looks through. A recursive token may nest them without end. */
const MAX_NESTED_FIELDS = 8;

/** Predicts what `toPlain` may write for a token, such as whether it may leave the token's field out. */
export class WriterFacts {
  readonly #mayBeAbsent = new Map<Token, boolean>();

  constructor(
    private readonly describer: Describer,
    private readonly tryWrite: TryWrite,
  ) {}

  /** Returns whether `toPlain` may write nothing for the token, which leaves the token's field out. */
  mayBeAbsent(token: Token): boolean {
    return cachedWithCycles(this.#mayBeAbsent, token, false, () => this.#decideAbsent(token));
  }

  /** Returns whether `toPlain` may write `null` for an absent value, where JSON cannot leave the value out. */
  writesAbsentAsNull(token: Token): boolean {
    return this.mayBeAbsent(token) && nullCanStandForAbsent(token, this.describer.resolver);
  }

  /**
   * Returns whether `toPlain` can serialize the token's values. It cannot if they are built by code that it cannot
   * reverse, such as a factory, a plain function in a `pipe`, or a codec with no `encode`.
   */
  hasWriter(token: Token, fieldsLeft = MAX_NESTED_FIELDS): boolean {
    const { resolver } = this.describer;
    return receiversOf(token, resolver, true).every(({ token: each, definition }) => {
      if (hasFact(definition, 'readsField'))
        return !fieldsLeft || this.hasWriter(definition.token, fieldsLeft - 1);
      return definition.kind !== 'missing' && !whyIrreversible(each, resolver);
    });
  }

  #decideAbsent(token: Token): boolean {
    const { resolver, open } = this.describer;
    const { definition } = resolver.resolve(token);
    const mayBeAbsent = (inner: Token | undefined): boolean => !inner || this.mayBeAbsent(inner);
    switch (definition.kind) {
      case 'optional':
      case 'service':
        return true;
      case 'schema': {
        const origin = originOf(definition.schema);
        return origin ? mayBeAbsent(origin.token) : mayReturnUndefined(definition.schema);
      }
      case 'default':
        return this.#leavesOutDefault(token, definition);
      case 'lazy':
        return mayBeAbsent(open(definition));
      case 'pipe':
        return (
          ignoresInput(token, resolver) ||
          definition.steps.every((step) => mayBeAbsent(tokenOfStep(step, resolver)))
        );
      case 'choice':
        return typeof definition.by === 'function'
          ? usesOf(definition, resolver, open).some((use) => mayBeAbsent(use.token))
          : whenHidden(token, resolver) === 'always';
      default:
        return hasFact(definition, 'passesInputOn') && mayBeAbsent(definition.token);
    }
  }

  /**
   * Returns whether `toPlain` leaves the field out when the value is the default. It does so if the inner token cannot
   * write the default, as in `withDefault(Number, () => null)`.
   */
  #leavesOutDefault(token: Token, definition: DefinitionOf<'default'>): boolean {
    const sample = sampleOf(definition);
    if (typeof sample === 'string') return sample === 'throws';
    const data = this.tryWrite(token, sample.value);
    if (data !== null) return data === undefined;
    // This `null` is ambiguous, because `tryWrite` writes the value as a root, where an absent value also becomes
    // `null`. It is a real `null` only if the inner token is never absent, and itself writes `null` for the default.
    return this.mayBeAbsent(definition.token) || this.tryWrite(definition.token, sample.value) !== null;
  }
}
