;; Argument merging alone: every call is a tail call, so the stack plays no part. Without garbage
;; collection the last call of `send` still sees the earlier bindings of `message` and `receiver`.
;; With it, each receiver gets one message.
;; value: third

(define (send message receiver) (receiver message))

(send 'first
      (lambda (a)
        (send 'second
              (lambda (b)
                (send 'third (lambda (c) c))))))
