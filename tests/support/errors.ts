import { BuildError, RegistrationError } from 'factory-registry';

export function thrownBy(action) {
  try {
    action();
  } catch (thrown) {
    return thrown;
  }
  throw new Error('Expected a throw');
}

export function buildError(action): BuildError {
  const thrown = thrownBy(action);
  expect(thrown).toBeInstanceOf(BuildError);
  return thrown;
}

export function registrationError(action): RegistrationError {
  const thrown = thrownBy(action);
  expect(thrown).toBeInstanceOf(RegistrationError);
  return thrown;
}

export function rejectionOf(promise) {
  return promise.then(
    () => Promise.reject(new Error('Expected a rejection')),
    (reason) => reason,
  );
}

/** Each issue as its code followed by its path. */
export function placesOf(error: BuildError) {
  return error.issues.map(({ code, path }) => [code, ...path]);
}

export function fail(thrown): never {
  throw thrown;
}
