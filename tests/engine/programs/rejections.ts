// Node ends this program with status 1 at the first unhandled rejection, which jest would hide.
import { builder, key, listOf, Registry } from 'factory-registry';
import { collect, tick } from '../../support/async';

const registry = new Registry();
const Late = key('Late', () => tick().then(() => Promise.reject(new Error('late'))));
const Two = key('Two', async (input, context) => {
  const parts = [context.buildAsync(Late, input), context.buildAsync(Late, input)];
  return [await parts[0], await parts[1]];
});
const Loop = key('Loop');
registry.register(
  Loop,
  builder((parts) => parts)
    .part('a', Late)
    .part('b', Loop)
    .part('c', Loop),
);
const deep = new Registry({ maxDepth: Infinity }).register(Loop, builder((parts) => parts).part('b', Loop));

function aborted(start) {
  const controller = new AbortController();
  const result = start({ signal: controller.signal });
  controller.abort({ code: 'ABORTED' });
  return result;
}
const unclosable = {
  [Symbol.asyncIterator]: () => ({
    next: async () => ({}),
    return: () => Promise.reject(new Error('stuck')),
  }),
};

const attempts = [
  () => registry.build(listOf(Late), [1, 2]),
  () => registry.build(Two, 1),
  () => registry.buildAsync(Two, 1),
  () => registry.buildAsync(Loop, 1),
  () => deep.buildAsync(Loop, 1),
  () => aborted((options) => registry.buildAsync(listOf(Two), [1, 2], options)),
  () => collect(registry.buildEach(Late, [1, 2, 3])),
  () => collect(registry.buildEach(Late, unclosable)),
  () => aborted((options) => collect(registry.buildEach(Late, unclosable, options))),
];

void (async () => {
  for (const attempt of attempts)
    console.log(
      await Promise.resolve()
        .then(attempt)
        .catch(({ code }) => code),
    );
})();
