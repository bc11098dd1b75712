;;; SRFI 18 as chibi has it. Threads are unknown code, which runs wherever they synchronise.

(define-library (srfi 18)
  (export current-thread thread? make-thread thread-name thread-specific thread-specific-set!
          thread-start! thread-yield! thread-sleep! thread-terminate! thread-join!
          mutex? make-mutex mutex-name mutex-specific mutex-specific-set! mutex-state
          mutex-lock! mutex-unlock! condition-variable? make-condition-variable
          condition-variable-name condition-variable-specific condition-variable-specific-set!
          condition-variable-signal! condition-variable-broadcast!
          (rename get-time-of-day current-time) time? time->seconds seconds->time
          current-exception-handler with-exception-handler raise join-timeout-exception?
          abandoned-mutex-exception? terminated-thread-exception? uncaught-exception?
          uncaught-exception-reason)
  (import (sscfa internals) (sscfa signatures) (srfi 18 shared) (chibi private optional)
          (only (chibi private core-exceptions) current-exception-handler)
          (only (chibi time shared) get-time-of-day make-timeval timeval?))
  (begin
    (declare (thread-yield!))
    (declare-alike (thread-sleep! thread-terminate!) (any) unknown)
    (declare (thread-join! any any ...))

    (define-record-type mutex
      (new-mutex name specific)
      mutex?
      (name mutex-name)
      (specific mutex-specific mutex-specific-set!))

    (define-record-type condition-variable
      (new-condition-variable name specific)
      condition-variable?
      (name condition-variable-name)
      (specific condition-variable-specific condition-variable-specific-set!))

    (define-lenient (make-mutex) ((name #f)) (new-mutex name #f))
    (define-lenient (make-condition-variable) ((name #f)) (new-condition-variable name #f))

    (define (mutex-lock! mutex . options)
      (mutex-name mutex)
      (thread-yield!)
      (%analysed?))

    (define mutex-unlock! mutex-lock!)

    (define (time? x) (timeval? (if (pair? x) (car x) x)))
    (declare (time->seconds datum) number)
    (define (seconds->time seconds) (make-timeval (floor seconds) 0))

    (declare (join-timeout-exception? datum) boolean)
    (declare-alike (abandoned-mutex-exception? terminated-thread-exception? uncaught-exception?
                    uncaught-exception-reason)
      (datum) #f)))
