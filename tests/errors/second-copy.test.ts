import * as ours from 'factory-registry';
import * as tsyringe from 'tsyringe';
import { buildError, fail, registrationError, thrownBy } from '../support/errors';

// As after an install, the two copies share their peer.
jest.doMock('tsyringe', () => tsyringe);
let theirs;
jest.isolateModules(() => (theirs = jest.requireActual('factory-registry')));

const namesTheCopy = { message: expect.stringContaining('a second installed copy of factory-registry') };

test('instanceof holds for the errors of the other copy, and not for subclasses or look-alikes', () => {
  expect(theirs.BuildError).not.toBe(ours.BuildError);
  const error = thrownBy(() => theirs.build(Number, 'x'));
  expect(error instanceof ours.BuildError).toBe(true);
  expect(thrownBy(() => theirs.listOf(1)) instanceof ours.RegistrationError).toBe(true);
  const others = [null, 'text', { name: 'BuildError' }, new theirs.InputError('no')];
  expect(others.some((other) => other instanceof ours.BuildError)).toBe(false);
  expect(error instanceof class extends ours.BuildError {}).toBe(false);
});

test("its InputError is the input's fault here too", () => {
  const Token = ours.key('Token', () => fail(new theirs.InputError('no', { at: 'n' })));
  expect(buildError(() => ours.build(Token, 0))).toMatchObject({ code: 'INVALID_INPUT', path: ['n'] });
});

test('its factory class works through use, and is named until then', () => {
  class Size {}
  const Factory = theirs.factory(Size)(
    class {
      build = () => 'built';
    },
  );
  expect(buildError(() => ours.build(Size, 0))).toMatchObject(namesTheCopy);
  expect(new ours.Registry().use(Factory).build(Size, 0)).toBe('built');
});

test('its keys, builders and self-building classes are refused by name', () => {
  const own = new ours.Registry();
  for (const token of [theirs.key('Key'), theirs.builder(() => 1)]) {
    expect(buildError(() => own.build(token, 0))).toMatchObject(namesTheCopy);
    expect(registrationError(() => ours.listOf(token))).toMatchObject(namesTheCopy);
    expect(registrationError(() => own.register(ours.key('Alias'), token))).toMatchObject(namesTheCopy);
  }
  expect(registrationError(() => own.use(theirs.builtFrom([])(class {})))).toMatchObject(namesTheCopy);
});

test('a service that asks for our Registry still gets it', () => {
  expect(ours.build(ours.service(ours.Registry), 0)).toBe(ours.registry);
});

test('its models are refused by name', () => {
  const Theirs = theirs.model({});
  expect(buildError(() => ours.build(Theirs, {}))).toMatchObject(namesTheCopy);
  expect(registrationError(() => ours.model(Theirs, {}))).toMatchObject(namesTheCopy);
});
