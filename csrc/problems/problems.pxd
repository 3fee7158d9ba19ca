include "problems/evaluator.pxd"
