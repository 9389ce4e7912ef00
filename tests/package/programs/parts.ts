// A user's program with computed values, patches and parts. All is exported, so a declaration file must name each type.
import {
  build,
  buildAsync,
  fromParts,
  model,
  objectOf,
  optional,
  responseSchemaFor,
  service,
  writeOnly,
} from 'factory-registry';

export class Follows {
  has = async (id: number): Promise<boolean> => id > 0;
}

export const follows = service(Follows);
export const fields = { name: String, bio: optional(String), phone: writeOnly(String) };
export const Base = model({ id: Number, tracer: service<string>('tracer', { optional: true }) });

export class User extends model(
  Base,
  { ...fields, follows, all: service(Follows, { all: true }) },
  { computed: { following: [Boolean, ({ id, follows }) => follows.has(id)] }, meta: { id: 'Person' } },
) {}

export class Fan extends model(
  User,
  {},
  { computed: { stars: [Number, ({ following }) => Number(following)] } },
) {}

export const Patch = objectOf(fields, { partial: true });
export const Line = objectOf({ n: Number, follows }, { computed: { twice: [Number, ({ n }) => n * 2] } });
export const NewFan = fromParts(Fan);
export const NewLine = fromParts(Line);
export const response = responseSchemaFor(User);
export const copyOf = (user: User) => fromParts(User, user);

export async function parts(): Promise<string> {
  const fan = await buildAsync(NewFan, { id: 7, name: 'Ada', bio: 'hi', phone: '1' });
  const copy = await buildAsync(copyOf(fan), build(Patch, { bio: null }));
  return JSON.stringify([copy, build(NewLine, { n: 2 })]);
}
