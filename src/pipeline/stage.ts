import { Observable, type OperatorFunction } from 'rxjs';

/** A step that keeps state between inputs, and may hold some back. */
export interface Stage<Input, Output> {
  push(input: Input): Iterable<Output>;
  /** Gives up what is held, when the input ends. */
  flush?(): Iterable<Output>;
}

/** Makes an operator of a stage. Each subscription gets its own. */
export function staged<Input, Output>(createStage: () => Stage<Input, Output>): OperatorFunction<Input, Output> {
  return (source) =>
    new Observable((subscriber) => {
      const stage = createStage();
      const emit = (produce: () => Iterable<Output>): void => {
        try {
          for (const output of produce()) subscriber.next(output);
        } catch (error) {
          subscriber.error(error);
        }
      };
      return source.subscribe({
        next: (input) => emit(() => stage.push(input)),
        error: (error: unknown) => subscriber.error(error),
        complete: () => {
          emit(() => stage.flush?.() ?? []);
          subscriber.complete();
        },
      });
    });
}
