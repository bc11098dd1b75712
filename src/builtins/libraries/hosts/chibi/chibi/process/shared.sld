;;; The native part of (chibi process). Signal handlers go to unknown code.

(define-library (chibi process shared)
  (export-all)
  (export %fork (rename %end %exit))
  (import (sscfa internals) (sscfa signatures))
  (%concurrent set-signal-action!)
  (begin
    (declare-type %signal-set signal-set?)
    (declare-type %signal-info signal-info?)
    (declare-alike (sigset_t siginfo_t) any)

    (declare-alike (signal/hang-up signal/interrupt signal/quit signal/illegal signal/abort
                    signal/fpe signal/kill signal/segv signal/pipe signal/alarm signal/term
                    signal/user1 signal/user2 signal/child signal/continue signal/stop
                    signal/tty-stop signal/tty-input signal/tty-output wait/no-hang)
      number)

    (declare-alike (signal-number signal-error-number signal-code signal-pid signal-uid
                    signal-status)
      (%signal-info) number)
    (declare-alike (make-signal-set current-signal-mask) () %signal-set)
    (declare-alike (signal-set-fill! signal-mask-block! signal-mask-unblock! signal-mask-set!)
      (%signal-set) boolean)
    (declare-alike (signal-set-add! signal-set-delete! signal-set-contains?)
      (%signal-set number) boolean)
    (declare (alarm number) number)

    (declare-alike (fork %fork current-process-id parent-process-id) () number)
    (declare (execvp string (list-of string)) number)

    ;; Once there are handlers, they run wherever the program sends a signal or waits.
    (define %has-handlers? #f)

    (define (%deliver result)
      (when %has-handlers? (%unknown-call))
      result)

    (declare (%set-action! number any))
    (declare (%kill number number) boolean)
    (declare (%sleep number) number)
    (declare (%wait number number) (list number number))

    (define (set-signal-action! signal handler)
      (set! %has-handlers? #t)
      (%set-action! signal handler))

    (define (kill process signal) (%deliver (%kill process signal)))
    (define (sleep seconds) (%deliver (%sleep seconds)))
    (define (waitpid process options) (%deliver (%wait process options)))

    (define (%end status) (emergency-exit (exact status)))))
