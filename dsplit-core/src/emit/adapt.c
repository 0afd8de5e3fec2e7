
/* What error control keeps from call to call. Set the two tolerances, and all the rest to 0. Do that again if f or x jumps. */
typedef struct {
    @REAL@ relative, absolute;
    /* The size of the next step. At first it may be a bound on that. */
    @REAL@ h;
    /* How far the two arrays have lately parted within a step. */
    @REAL@ spread;
    unsigned long steps, rejected;
} @NAME@_control;

/* The largest difference of the two arrays, that over what is allowed, and their largest size. Returns whether all are finite. */
static inline int @NAME@_compare_(size_t n, const @REAL@ *x, const @REAL@ *y, const @NAME@_control *control, @REAL@ found[3]) {
    int finite = 1;
    found[0] = found[1] = found[2] = 0;
    for (size_t i = 0; i < n; ++i) {
        const @REAL@ gap = x[i] < y[i] ? y[i] - x[i] : x[i] - y[i], size = (x[i] + y[i] < 0 ? -x[i] - y[i] : x[i] + y[i]) / 2;
        const @REAL@ share = gap > 0 ? gap / (control->absolute + control->relative * size) : 0;
        finite &= gap <= @LIMITS@_MAX;
        found[0] = gap > found[0] ? gap : found[0];
        found[1] = share > found[1] ? share : found[1];
        found[2] = size > found[2] ? size : found[2];
    }
    return finite;
}

/* Runs x from *t to end with steps chosen by their error, in two arrays: scratch holds n numbers.
 *
 * A rejected step is run backwards. That loses the digits of x if the step was wild, so steps start short and grow slowly, a step
 * is given up as soon as the arrays part, and each undoing is checked.
 *
 * Returns 0 at the end. It returns 1 for a bad argument, and 2 if the step has become too short; x is then the state at *t.
 * It returns 3 if x has been lost, as f was not finite or a step could not be undone. */
@NAME@_API int @NAME@_adapt(@NAME@_rhs f, void *user, size_t n, @REAL@ *t, @REAL@ end, @NAME@_control *control,
                            @REAL@ *x, @REAL@ *scratch) {
    const @REAL@ sign = end < *t ? -1 : 1, span = sign * (end - *t);
    @REAL@ found[3];
    if (!(span <= @LIMITS@_MAX && control->relative >= 0 && control->absolute >= 0 && control->relative + control->absolute > 0)) return 1;
    if (!@NAME@_compare_(n, x, x, control, found)) return 1;
    if (!(control->h > 0) || (control->steps == 0 && control->h > span / 1048576 && span > 0)) {
        const @REAL@ least = 64 * @LIMITS@_EPSILON * (*t < 0 ? -*t : *t);
        control->h = span / 1048576 > least ? span / 1048576 : least;
    }
    while (sign * (end - *t) > 0) {
        const @REAL@ limit = control->steps > 0 ? 16 * control->spread : found[2];
        const @REAL@ target = control->h >= sign * (end - *t) ? end : *t + sign * control->h, h = target - *t;
        @REAL@ widest = 0, error = 0, factor = @GROWTH@, share = @SHARE@;
        int done = 0, power;
        if (!(sign * h > 0)) return 2;
        do {
            @NAME@_stage_(done++, f, user, n, *t, h, x, scratch);
            if (!@NAME@_compare_(n, x, scratch, control, found)) return done == 1 ? 2 : 3;
            widest = found[0] > widest ? found[0] : widest;
        } while (done < @STAGES@ && !(found[0] > limit && found[1] > 1));
        error = done < @STAGES@ ? found[1] : @SCALE@ * found[1];
        if (error > 1) {
            /* The first stage only reads x. */
            share = done > 1 ? (@REAL@)0.5 : 0;
            for (int k = 2 * @STAGES@ - done; k < 2 * @STAGES@ && done > 1; ++k) @NAME@_stage_(k, f, user, n, *t, h, x, scratch);
            if (done > 1 && !@NAME@_compare_(n, x, scratch, control, found)) return 3;
            if (done > 1 && found[1] > 1 && found[0] > 256 * @LIMITS@_EPSILON * found[2]) return 3;
            ++control->rejected;
        } else {
            *t = target;
            control->spread = widest > control->spread / 2 ? widest : control->spread / 2;
            ++control->steps;
        }
        for (size_t i = 0; i < n; ++i) x[i] = share < 1 ? x[i] + share * (scratch[i] - x[i]) : scratch[i];
        /* The longest step that should have half of the error allowed. This needs no library. */
        for (; factor > (@REAL@)0.2; factor *= (@REAL@)0.97) {
            @REAL@ expected = error;
            for (power = 0; power < @POWER@; ++power) expected *= factor;
            if (2 * expected <= 1) break;
        }
        /* A step that was shortened to land says nothing against the size that was meant. */
        if (error > 1 || sign * h >= control->h / 2 || *t < end || *t > end) control->h = factor * sign * h;
        if (error > 1 && control->h < 4 * @LIMITS@_EPSILON * (*t < 0 ? -*t : *t)) return 2;
    }
    return 0;
}
