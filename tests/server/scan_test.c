/* Looking up members in JSON text, whose shape the other side chooses. */
#include "wire/scan.h"

#include "support.h"

static struct span member_a(const char *text)
{
    struct scan_verdict verdict = scan_check((struct span){text, strlen(text)}, SCAN_DEPTH_MAX);
    ck_assert_ptr_null(verdict.fault);
    return scan_member(verdict.value, "a");
}

START_TEST(the_last_member_of_a_name_counts)
{
    ck_assert(scan_equals(member_a("{\"a\": 1, \"a\": \"last\", \"b\": {\"a\": 2}}"), "last"));
    ck_assert_ptr_null(member_a("{\"a\": 1, \"a\": null}").start);
}
END_TEST

START_TEST(only_an_object_has_members)
{
    const char *others[] = {"null", "true", "12", "\"a\"", "[]", "[\"a\", 1]"};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        ck_assert_ptr_null(member_a(others[i]).start);
    ck_assert_ptr_null(scan_member((struct span){0}, "a").start);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_last_member_of_a_name_counts);
    tcase_add_test(tests, only_an_object_has_members);
}
