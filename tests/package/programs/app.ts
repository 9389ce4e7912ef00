// A user's program that needs no emitted metadata, so every toolchain can compile it.
import {
  builder,
  BuildError,
  discriminator,
  factory,
  listOf,
  Registry,
  type Factory,
} from 'factory-registry';
import { singleton } from 'tsyringe';
import { models } from './models';
import { tokens } from './tokens';

class Units {
  toCm(mm: number) {
    return mm / 10;
  }
}
singleton()(Units);

@discriminator('type')
export abstract class Shape {
  abstract readonly cm: number;
}

class Square extends Shape {
  constructor(readonly cm: number) {
    super();
  }
}

@factory(Square, { tag: 'square', inject: [Units] })
class SquareFactory implements Factory<Square, { mm: number }> {
  constructor(private readonly units: Units) {}

  build({ mm }: { mm: number }) {
    return new Square(this.units.toCm(mm));
  }
}

// Its constructor and its services are inherited.
@factory(Square, { replace: true })
class SubFactory extends SquareFactory {}

export class Drawing {
  constructor(readonly parts: { shapes: Shape[] }) {}
}

// Exported, so that a compiler has to name their types in a declaration file.
export const Shapes = listOf(Shape);
export const started = builder(Drawing).from<{ shapes: object[] }>();
export const drawing = started.field('shapes', Shapes);
export const failed = new Registry().tryBuild(Shape, {});

export async function main(): Promise<string> {
  const input = { shapes: [{ type: 'square', mm: 50 }] };
  const scope = new Registry().use(Shape, SquareFactory, SubFactory).createScope();
  scope.container.register(Units, { useValue: { toCm: () => 7 } });
  scope.validate();
  const scoped = await scope.buildAsync(drawing, input);
  const result = scope.tryBuild(drawing, { shapes: [{ type: 'sqare' }] });
  await scope.dispose();
  const problem =
    !result.ok && result.error instanceof BuildError && `${result.error.code} ${result.error.path.join('.')}`;
  return [
    drawing.build(input).parts.shapes[0]?.cm,
    scoped.parts.shapes[0]?.cm,
    problem,
    tokens(),
    models(),
  ].join(' ');
}
