# How many runs attain each goal: by the sweep in two objectives, and point by point otherwise.


cdef int count_in_plane(cnp.ndarray points, const cnp.npy_intp* run_of, int n_runs,
                        cnp.ndarray goals, cnp.npy_intp* counts) except -1:
    cdef Py_ssize_t i, goal, point, swept = 0, n = points.shape[0]
    cdef Sorter of_points = Sorter(n), of_goals = Sorter(goals.shape[0])
    cdef Worker worker = Worker()
    cdef Heights heights = Heights(n_runs)
    cdef const Entry* by_x
    cdef const Entry* order
    cdef int first, end
    with nogil:
        by_x = of_points.by_column(data(points), n, 2)
        order = of_goals.by_column(data(goals), goals.shape[0], 2)
        for i in range(goals.shape[0]):
            while swept < n and by_x[swept].key <= order[i].key:
                point, swept = by_x[swept].index, swept + 1
                end = heights.lower(run_of[point], data(points)[2 * point + 1], &first)
                worker.spend(30 + end - first)
            goal = order[i].index
            counts[goal] = heights.count_below(data(goals)[2 * goal + 1], True)
            worker.spend(30)
    return 0


cdef inline bint attains(const double* point, const double* goal, Py_ssize_t m) noexcept nogil:
    cdef Py_ssize_t k
    cdef bint no_worse = True
    for k in range(m):
        no_worse &= point[k] <= goal[k]
    return no_worse


def count_attaining(cnp.ndarray points, cnp.ndarray run_of, int n_runs, cnp.ndarray goals):
    """The points of a run must be next to one another."""
    cdef Py_ssize_t i, goal, counted, n = points.shape[0], m = goals.shape[1]
    cdef cnp.ndarray counts = new_vector(goals.shape[0], cnp.NPY_INTP)
    cdef const cnp.npy_intp* runs = indices(run_of)
    cdef Worker worker = Worker()
    if m == 2:
        count_in_plane(points, runs, n_runs, goals, indices(counts))
        return counts
    with nogil:
        for goal in range(goals.shape[0]):
            counted = -1
            for i in range(n):
                if runs[i] != counted and attains(data(points) + i * m, data(goals) + goal * m, m):
                    counted = runs[i]
                    indices(counts)[goal] += 1
            worker.spend(n * m + 1)
    return counts
