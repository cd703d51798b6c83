package main

import (
	"context"
	"fmt"
)

// until runs work that cannot be told to stop, such as reading a pipe, and returns
// as soon as ctx ends. The work then goes on unheeded until the process exits.
func until[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var result, none T
	done := make(chan error, 1)
	go func() {
		var err error
		defer func() { done <- err }()
		defer catch(&err)
		result, err = work()
	}()
	select {
	case <-ctx.Done():
		return none, interruption{ctx.Err()}
	case err := <-done:
		return result, err
	}
}

// doUntil is until for work that has no result.
func doUntil(ctx context.Context, work func() error) error {
	_, err := until(ctx, func() (struct{}, error) { return struct{}{}, work() })
	return err
}

// An interruption is the error of work that until stopped waiting for.
type interruption struct{ cause error }

func (i interruption) Error() string { return "interrupted" }
func (i interruption) Unwrap() error { return i.cause }

// abortable makes a command that has nothing to save end at the first signal.
func abortable(body commandBody) commandBody {
	return func(ctx context.Context, args []string) error {
		return doUntil(ctx, func() error { return body(context.WithoutCancel(ctx), args) })
	}
}

// catch turns a panic into an error. It must be deferred.
func catch(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("internal error, please report it: %v", cause)
	}
}
