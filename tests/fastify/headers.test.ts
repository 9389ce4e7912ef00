import { field, key, model, objectOf, optional, pipe, service, writeOnly } from 'factory-registry';
import { inspect } from 'node:util';
import { appWithPlugin, transports } from './server';

const entries = { authorization: optional(String), page: optional(Number) };
const computed = { user: [optional(String), ({ authorization }) => (authorization ? 'ada' : undefined)] };
const User = key('User', (authorization) => (authorization ? 'ada' : undefined));

class WithGetter extends model(entries) {
  get user() {
    return this.authorization ? 'ada' : undefined;
  }
}

describe.each(transports)('by %s', (_name, send) => {
  test.each([
    ['a computed value', objectOf(entries, { computed })],
    ['a computed value of a model', class extends model(entries, { computed }) {}],
    ['a computed value of a later step', pipe(objectOf(entries), objectOf(entries, { computed }))],
    ['a getter', WithGetter],
    ['an entry that reads another header', objectOf({ ...entries, user: field('authorization', User) })],
  ])("a client's header never stands under the name of %s", async (_kind, headers) => {
    const { app } = await appWithPlugin();
    app.get('/', { schema: { headers }, attachValidation: true }, (request) => ({
      user: request.headers.user,
      refused: !!request.validationError,
    }));
    const answer = async (sent) => (await send(app, '/', { headers: { user: 'admin', ...sent } })).body;
    expect(await answer({})).toEqual({ refused: false });
    expect(await answer({ authorization: 'key' })).toEqual({ user: 'ada', refused: false });
    expect(await answer({ page: 'x' })).toEqual({ refused: true });
  });

  const secrets = { dbPool: service('pool'), authorization: writeOnly(String), page: Number };
  test.each([
    ['an objectOf', objectOf(secrets)],
    ['a model', class extends model(secrets) {}],
  ])('the services and write-only headers of %s can be read, but are not logged', async (_kind, headers) => {
    const { app, registry } = await appWithPlugin();
    registry.container.registerInstance('pool', { password: 'secret' });
    const preHandler = async (request) => void (request.headers = { ...request.headers, added: 'later' });
    app.get('/', { schema: { headers }, preHandler }, ({ headers: all }) => ({
      read: [all.dbPool.password, all.dbpool.password, all.authorization, all.page, all.added],
      logged: JSON.stringify(all) + inspect(all),
    }));
    const { body } = await send(app, '/', {
      headers: { authorization: 'secret', page: '2', dbpool: 'secret' },
    });
    expect(body.read).toEqual(['secret', 'secret', 'secret', 2, 'later']);
    expect(body.logged).toContain('"page":2');
    expect(body.logged).not.toContain('secret');
  });
});
