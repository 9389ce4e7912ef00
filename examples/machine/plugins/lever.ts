import { builtFrom, field, optional } from 'factory-registry';
import { Action, Oil, Part } from '../machine';

@builtFrom([field('name', String), field('pulled', optional(Boolean))], { tag: 'Lever' })
export class Lever extends Part {
  constructor(
    name: string,
    public pulled = false,
  ) {
    super(name);
    this.can(Toggle).can(Oil);
  }
}

export class Toggle extends Action<Lever> {
  readonly applyTo = (part: Lever): string => {
    part.pulled = !part.pulled;
    return `${part.name} is ${part.pulled ? 'pulled' : 'released'}`;
  };
}
