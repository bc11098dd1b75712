;;; The native part of chibi's SRFI 18. Threads are unknown code, which has their thunks. So is each
;;; operation that can let another thread run.

(define-library (srfi 18 shared)
  (export-all)
  (export %thread-terminate! %thread-join! %thread-sleep! %thread-end-result %thread-exception?
          %mutex-lock! %mutex-unlock!)
  (import (sscfa signatures))
  (%concurrent thread-start!)
  (begin
    (declare-alike (thread? %thread-exception?) (datum) boolean)
    (declare (thread-timeout?) boolean)
    (declare (pop-signal!) (or number #f))
    (declare (current-thread) any)
    (declare (make-thread procedure (optional any)))
    (declare-alike (thread-start! thread-name thread-specific %thread-terminate! %thread-sleep!
                    %thread-end-result mutex-state condition-variable-signal!
                    condition-variable-broadcast! get-signal-handler)
      (any) unknown)
    (declare-alike (thread-specific-set! %thread-join!) (any any) unknown)
    (declare-alike (%mutex-lock! %mutex-unlock!) (any any any) unknown)))
