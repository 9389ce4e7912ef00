import { builtFrom, field } from 'factory-registry';
import { z } from 'zod';
import { Action, Oil, Part } from '../machine';

@builtFrom([field('name', String), field('teeth', z.int().positive())], { tag: 'Gear' })
export class Gear extends Part {
  constructor(
    name: string,
    readonly teeth: number,
  ) {
    super(name);
    this.can(Turn).can(Oil);
  }
}

export class Turn extends Action<Gear> {
  readonly applyTo = (gear: Gear): string => {
    return `${gear.name} turns by one tooth, ${360 / gear.teeth}°`;
  };
}
