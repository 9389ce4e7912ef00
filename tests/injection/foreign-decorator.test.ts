import { Registry, service } from 'factory-registry';
import { container, injectable } from 'tsyringe';

const logged = () => undefined;
class Clock {
  zone = 'default';
}
const custom = { zone: 'custom' };

test("a class under another library's decorator keeps its defaults, as with tsyringe", () => {
  @logged
  class Client {
    constructor(
      readonly retries = 3,
      readonly clock: Clock = custom,
    ) {}
  }
  expect(new Registry().build(service(Client), 0)).toEqual(container.resolve(Client));
  expect(container.resolve(Client)).toEqual({ retries: 3, clock: custom });
});

test('an injectable one is given the service all the same, as with tsyringe', () => {
  @injectable()
  class Client {
    constructor(readonly clock: Clock = custom) {}
  }
  expect([new Registry().build(service(Client), 0), container.resolve(Client)]).toEqual(
    Array(2).fill({ clock: new Clock() }),
  );
});

test("strict mode accepts any class where tsyringe's table is not the live one", () => {
  jest.isolateModules(() => {
    jest.doMock('tsyringe', () => ({ ...jest.requireActual('tsyringe'), injectable: () => () => undefined }));
    const bundled = jest.requireActual('factory-registry');
    expect(new bundled.Registry({ strict: true }).build(bundled.service(Clock), 0)).toEqual(new Clock());
  });
});
