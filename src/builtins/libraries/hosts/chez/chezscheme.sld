;;; Chez Scheme's own library. Where two of these have a name, the earlier one gives it.

(define-library (chezscheme)
  (%export-all (chezscheme private syntax) (chezscheme private procedures)
               (chezscheme private extended) (chezscheme private typed)
               (chezscheme private untyped)
               (rnrs) (rnrs mutable-pairs) (rnrs mutable-strings) (rnrs r5rs) (rnrs eval)))
