#include "table/stored/host_digest.h"

#include <gnu/libc-version.h>
#include <math.h>
#include <sys/auxv.h>
#include <utf8proc.h>

#define SAMPLES 64

static void add_string(struct digester *digester, const char *string)
{
    form_add(digester->engine, &digester->bytes, string, strlen(string) + 1);
}

static void add_result(struct digester *digester, double result)
{
    if (!isnan(result))
        form_add(digester->engine, &digester->bytes, &result, sizeof result);
}

/* glibc picks its code by what the processor has. */
static void add_processor(struct digester *digester)
{
    const char *platform = (const char *)getauxval(AT_PLATFORM);
    add_string(digester, platform ? platform : "");
#ifdef __x86_64__
    digester_add_number(digester, __builtin_cpu_supports("fma") && __builtin_cpu_supports("avx2"));
    digester_add_number(digester, __builtin_cpu_supports("fma4") != 0);
#endif
}

/* Sample results are hashed too, to detect a libm that was patched or replaced under the same version. */
struct fingerprint digest_libm(struct digester *digester)
{
    static double (*const functions[])(double) = {exp,   log,   log2, log10, sin,   cos,  tan,
                                                  asin,  acos,  atan, sinh,  cosh,  tanh, asinh,
                                                  acosh, atanh, erf,  erfc,  lgamma};
    digester_begin(digester, "libm");
    add_string(digester, gnu_get_libc_version());
    add_processor(digester);
    for (int i = 1; i <= SAMPLES; i++) {
        double sample = (double)(i * i) / 293;
        for (size_t function = 0; function < count_of(functions); function++)
            add_result(digester, functions[function](sample));
        add_result(digester, pow(sample, sample));
        add_result(digester, atan2(sample, i));
    }
    return digester_end(digester);
}

struct fingerprint digest_unicode(struct digester *digester)
{
    digester_begin(digester, "unicode");
    add_string(digester, utf8proc_version());
    add_string(digester, utf8proc_unicode_version());
    return digester_end(digester);
}
