;;; Processes and signals. A command is a string or a list of strings, symbols and numbers.

(define-library (chibi process)
  (export exit emergency-exit fork %fork execute waitpid wait/no-hang system system?
          current-process-id parent-process-id process-command-line process-running?
          call-with-process-io process->bytevector process->string process->sexp
          process->string-list process->output+error process->output+error+status
          sleep alarm kill set-signal-action! make-signal-set signal-set? signal-set-contains?
          signal-set-fill! signal-set-add! signal-set-delete! current-signal-mask
          signal-mask-block! signal-mask-unblock! signal-mask-set!
          signal/hang-up signal/interrupt signal/quit signal/illegal signal/abort signal/fpe
          signal/kill signal/segv signal/pipe signal/alarm signal/term signal/user1 signal/user2
          signal/child signal/continue signal/stop signal/tty-stop signal/tty-input
          signal/tty-output)
  (import (scheme base) (sscfa signatures) (chibi process shared) (chibi private optional))
  (begin
    (declare (execute (or string symbol number) datum) number)
    (declare (process-command-line datum) (or (pair string (list-of string)) #f))
    (declare (process-running? datum datum ...) boolean)

    (declare (system datum datum ...) (list number number))
    (declare (system? datum datum ...) boolean)

    ;; These give #f if there is no room for their pipes.
    (declare (process->bytevector datum) (or bytevector #f))
    (declare (process->string datum) (or string #f))
    (declare (process->string-list datum) (or (list-of string) #f))
    (declare (process->sexp datum) datum)
    (declare (process->output+error datum) (list string string))
    (declare (process->output+error+status datum) (or (list string string number) #f))

    (declare (open-pipes datum) (or (list port port port) #f))

    (define-lenient (call-with-process-io command receiver) ((in-child #f))
      (let ((ports (open-pipes command)))
        (and ports
             (let ((child (fork)))
               (when (zero? child)
                 (when in-child (in-child))
                 (exit 1))
               (receiver child (car ports) (cadr ports) (car (cddr ports)))))))))
