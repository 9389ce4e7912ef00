// The machine's base classes. The concrete parts and their actions are in plugins/.
import { discriminator, perType } from 'factory-registry';

/** An action that can be applied to a part of type `P`. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- `Part.can` uses it
export abstract class Action<P extends Part> {
  // Declared as a property, so that using an action on the wrong type of part is a compile error. The compiler checks
  // the parameter types of a method less strictly, and would allow that mistake.
  abstract readonly applyTo: (part: P) => string;
}

/** Returns the shared instance of an action class. */
export const actionOf = perType(<A>(type: new () => A): A => new type());

@discriminator('class')
export abstract class Part {
  readonly actions: { readonly action: object; run(): string }[] = [];

  constructor(readonly name: string) {}

  /** Adds an action to this part. Passing an action for another type of part is a compile error. */
  can(type: new () => Action<this>): this {
    const action = actionOf(type);
    this.actions.push({ action, run: () => action.applyTo(this) });
    return this;
  }
}

export class Oil extends Action<Part> {
  readonly applyTo = (part: Part): string => {
    return `${part.name} is oiled`;
  };
}

export class Machine {
  constructor(readonly parts: readonly Part[]) {}

  run(): string[] {
    return this.parts.flatMap(({ actions }) => actions.map((pairing) => pairing.run()));
  }

  get actionInstances(): number {
    return new Set(this.parts.flatMap(({ actions }) => actions.map(({ action }) => action))).size;
  }
}
