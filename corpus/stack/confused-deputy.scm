;; The unsafe counterpart of privilege.scm. The service hands `erase-disk` to a plug-in, which
;; calls it, so the privilege summary inside `erase-disk` includes `unprivileged`.
;; value: (erased erased)

(cond-expand
  (sscfa)
  (else (define-syntax with-mark
          (syntax-rules ()
            ((_ name body ...) (begin body ...))))))

(define (erase-disk)
  (display "erasing the disk\n")
  'erased)

(define (service plug-in)
  (with-mark privileged
    (let* ((own (erase-disk))
           (lent (with-mark unprivileged (plug-in erase-disk))))
      (list own lent))))

(service (lambda (capability) (capability)))
