;;; The current ports, and the procedures that lend a port to another procedure.

;; A fluid for analyses alone: a port that may be a current one. One of unknown code's runs that code.
(define %port #f)

(define-syntax %unbind-port
  (syntax-rules ()
    ((_ current port) (%unbind %port port))))

;; These parameters keep their values in registers of the machine, where the primitives find them.
(define-syntax %port-swapper
  (syntax-rules ()
    ((_ register request port)
     (%swapper request (begin (set! %port port) port) (%current-port register)
               (next) (%set-current-port! register next) %unbind-port))))

(define current-input-port
  (case-lambda
    (() (%current-port 0))
    ((request port) (%port-swapper 0 request port))))

(define current-output-port
  (case-lambda
    (() (%current-port 1))
    ((request port) (%port-swapper 1 request port))))

(define current-error-port
  (case-lambda
    (() (%current-port 2))
    ((request port) (%port-swapper 2 request port))))

(define (call-with-port port receiver)
  (let ((result (receiver port)))
    (close-port port)
    result))

(define (call-with-input-file name receiver)
  (call-with-port (open-input-file name) receiver))

(define (call-with-output-file name receiver)
  (call-with-port (open-output-file name) receiver))

(define (with-input-from-file name thunk)
  (let* ((port (open-input-file name))
         (result (%with-swap (current-input-port '%bind port) thunk)))
    (close-port port)
    result))

(define (with-output-to-file name thunk)
  (let* ((port (open-output-file name))
         (result (%with-swap (current-output-port '%bind port) thunk)))
    (close-port port)
    result))

(define (call-with-input-string text receiver)
  (receiver (open-input-string text)))

(define (call-with-output-string receiver)
  (let ((port (open-output-string)))
    (receiver port)
    (get-output-string port)))

(define (with-input-from-string text thunk)
  (%with-swap (current-input-port '%bind (open-input-string text)) thunk))

(define (with-output-to-string thunk)
  (let ((port (open-output-string)))
    (%with-swap (current-output-port '%bind port) thunk)
    (get-output-string port)))
