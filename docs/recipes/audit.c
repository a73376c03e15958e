/* Print the GNU Scientific Library's result for each vector in cases.h that it has a function for. */
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_errno.h>
#include <stdio.h>
#include <string.h>

#include "cases.h"

int main(void) {
    gsl_set_error_handler_off(); /* an error is then a NaN, and so a finding */
    for (size_t i = 0; i < sizeof exactcap_vectors / sizeof *exactcap_vectors; i++) {
        const struct exactcap_vector *v = &exactcap_vectors[i];
        const double *x = v->inputs;
        double result;
        if (!strcmp(v->function, "norm.cdf")) result = gsl_cdf_ugaussian_P(x[0]);
        else if (!strcmp(v->function, "gamma.sf")) result = gsl_cdf_gamma_Q(x[0], x[1], 1);
        else if (!strcmp(v->function, "t.cdf")) result = gsl_cdf_tdist_P(x[0], x[1]);
        else continue;
        printf("%s", v->function);
        for (int j = 0; j < v->count; j++) printf(",%a", x[j]);
        printf(",%a\n", result);
    }
    return 0;
}
