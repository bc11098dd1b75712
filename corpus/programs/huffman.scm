;; Huffman coding: a leftist heap builds the tree, and the bits are packed into a bytevector.
;; value: (#t #t 3)

(import (scheme base) (scheme write))

;;; A leftist heap. The empty heap is ().

(define-record-type <heap>
  (make-heap rank top left right)
  heap?
  (rank heap-rank)
  (top heap-top)
  (left heap-left)
  (right heap-right))

(define (rank heap) (if (null? heap) 0 (heap-rank heap)))

(define (heap-merge a b key)
  (cond ((null? a) b)
        ((null? b) a)
        ((< (key (heap-top b)) (key (heap-top a))) (heap-merge b a key))
        (else (let ((left (heap-left a)) (right (heap-merge (heap-right a) b key)))
                (if (< (rank left) (rank right))
                    (make-heap (+ (rank left) 1) (heap-top a) right left)
                    (make-heap (+ (rank right) 1) (heap-top a) left right))))))

(define (heap-insert heap x key)
  (heap-merge heap (make-heap 1 x '() '()) key))

(define (heap-pop heap key)
  (values (heap-top heap) (heap-merge (heap-left heap) (heap-right heap) key)))

;;; Code trees

(define-record-type <leaf> (leaf weight byte) leaf? (weight leaf-weight) (byte leaf-byte))
(define-record-type <fork> (fork weight zero one) fork?
  (weight fork-weight)
  (zero fork-zero)
  (one fork-one))

(define (weight tree) (if (leaf? tree) (leaf-weight tree) (fork-weight tree)))

(define (for-each-byte visit bytes)
  (do ((i 0 (+ i 1)))
      ((= i (bytevector-length bytes)))
    (visit (bytevector-u8-ref bytes i))))

(define (leaves bytes)
  (let ((counts (make-vector 256 0)))
    (for-each-byte (lambda (b) (vector-set! counts b (+ (vector-ref counts b) 1))) bytes)
    (do ((b 0 (+ b 1))
         (heap '() (let ((count (vector-ref counts b)))
                     (if (zero? count) heap (heap-insert heap (leaf count b) weight)))))
        ((= b 256) heap))))

(define (build-tree heap)
  (let-values (((a others) (heap-pop heap weight)))
    (if (null? others)
        a
        (let-values (((b rest) (heap-pop others weight)))
          (build-tree (heap-insert rest (fork (+ (weight a) (weight b)) a b) weight))))))

(define (code-table tree)
  (let ((table (make-vector 256 '())))
    (let walk ((tree tree) (path '()))
      (cond ((leaf? tree) (vector-set! table (leaf-byte tree) (reverse path)))
            (else (walk (fork-zero tree) (cons 0 path))
                  (walk (fork-one tree) (cons 1 path)))))
    table))

;;; Streams of bits

(define (collect-bits produce)
  (let ((port (open-output-bytevector)) (byte 0) (count 0))
    (define (put! bit)
      (set! byte (+ byte byte bit))
      (set! count (+ count 1))
      (when (= count 8)
        (write-u8 byte port)
        (set! byte 0)
        (set! count 0)))
    (produce put!)
    (do () ((zero? count)) (put! 0))
    (get-output-bytevector port)))

(define (bit-reader bytes)
  (let ((port (open-input-bytevector bytes)) (byte 0) (place 0))
    (lambda ()
      (when (zero? place)
        (set! byte (read-u8 port))
        (set! place 128))
      (let ((bit (remainder (quotient byte place) 2)))
        (set! place (quotient place 2))
        bit))))

(define (encode table bytes)
  (collect-bits
   (lambda (put!) (for-each-byte (lambda (b) (for-each put! (vector-ref table b))) bytes))))

(define (decode tree packed)
  (let ((next-bit (bit-reader packed)) (bytes (make-bytevector (weight tree) 0)))
    (do ((i 0 (+ i 1)))
        ((= i (weight tree)) bytes)
      (let descend ((tree tree))
        (if (leaf? tree)
            (bytevector-u8-set! bytes i (leaf-byte tree))
            (descend ((if (zero? (next-bit)) fork-zero fork-one) tree)))))))

(define text
  (string-append "a stack that is summarized can still be searched for roots, "
                 "and a store that is collected has room for fresh bindings"))

(let* ((plain (string->utf8 text))
       (tree (build-tree (leaves plain)))
       (table (code-table tree))
       (packed (encode table plain)))
  (for-each display
            (list (bytevector-length plain) " bytes became " (bytevector-length packed) "\n"))
  (list (string=? text (utf8->string (decode tree packed)))
        (< (bytevector-length packed) (bytevector-length plain))
        (length (vector-ref table (char->integer #\space)))))
