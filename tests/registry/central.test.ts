import { build, buildAsync, builder, buildEach, registry, Registry, tryBuild } from 'factory-registry';

test.each([
  ['build', build],
  ['tryBuild', tryBuild],
  ['buildAsync', buildAsync],
  ['buildEach', buildEach],
  ['build', builder((parts) => parts).build],
])('the plain %s calls the method of the central registry, so a spy sees it', (name, call) => {
  const spy = jest.spyOn(registry, name).mockReturnValue('spy');
  expect(call(Number, 1)).toBe('spy');
  spy.mockRestore();
});

test('the central registry is a Registry, and the one that its container provides', () => {
  expect(registry).toBeInstanceOf(Registry);
  expect(registry.container.resolve(Registry)).toBe(registry);
});
