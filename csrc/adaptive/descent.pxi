"""The step that a quadratic model recommends within a trust region."""

from libc.math cimport INFINITY, fabs, sqrt


cdef void descend(Quadratic model, const double* low, const double* high, double radius,
                  double* step, double* scratch) noexcept nogil:
    """Minimize the blend within a ball and a box, by truncated conjugate gradients (Steihaug).

    A variable that reaches its bound stays there, and the others start afresh.
    """
    cdef Py_ssize_t i, _, blocked, n = model.n
    cdef double* residual = scratch
    cdef double* direction = scratch + n
    cdef double* bent = scratch + 2 * n
    cdef double* free = scratch + 3 * n
    cdef double size, first = 0, last = INFINITY, length, edge, along, across, curvature, room
    for i in range(n):
        step[i], direction[i], residual[i] = 0, 0, -model.slope[i]
        free[i] = fabs(high[i] if residual[i] > 0 else low[i]) > 1e-6 * radius
    for _ in range(10):
        for i in range(n):
            residual[i] *= free[i]
        size = dot(residual, residual, n)
        first = max(first, size)
        if not size > 1e-6 * first:
            return
        for i in range(n):
            direction[i] = residual[i] + size / last * direction[i]
        model.bend(direction, bent)
        along, across = dot(step, direction, n), dot(direction, direction, n)
        room = max(radius * radius - dot(step, step, n), 0.0)
        length = edge = (sqrt(along * along + across * room) - along) / across
        curvature, blocked = dot(direction, bent, n), -1
        if curvature > 0:
            length = min(edge, size / curvature)
        for i in range(n):
            room = (high[i] if direction[i] > 0 else low[i]) - step[i]
            if direction[i] != 0 and room / direction[i] < length:
                length, blocked = room / direction[i], i
        add_multiple(step, length, direction, n)
        add_multiple(residual, -length, bent, n)
        last = size
        if blocked >= 0:
            free[blocked], last = 0, INFINITY
        elif length == edge:
            return
