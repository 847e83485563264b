/* The promises of slg.h that slg itself does not lean on. */
#include <check.h>
#include <slg.h>
#include <stdio.h>
#include <stdlib.h>

static struct slg *start(void)
{
    struct slg *client = slg_create();
    ck_assert_int_eq(slg_set(client, "daemon", DAEMON), SLG_OK);
    ck_assert_int_eq(slg_set(client, "db", ":memory:"), SLG_OK);
    ck_assert_int_eq(slg_connect(client, NULL), SLG_OK);
    return client;
}

START_TEST(misuse_is_explained)
{
    struct slg *client = slg_create();
    const char *reply;
    ck_assert_int_eq(slg_call(client, "server.info", NULL, &reply), SLG_CONNECTION_FAILED);
    ck_assert_str_eq(reply, "null");
    ck_assert_int_eq(slg_set(client, "colour", "red"), SLG_MISUSE);
    ck_assert_ptr_nonnull(strstr(slg_message(client), "colour"));
    ck_assert_int_eq(slg_set(client, "token", "a\r\nHost: b"), SLG_MISUSE);
    ck_assert_int_eq(slg_connect(client, "ftp://a"), SLG_MISUSE);
    slg_set(client, "daemon", "/no/such/slgd");
    ck_assert_int_eq(slg_connect(client, NULL), SLG_CONNECTION_FAILED);
    ck_assert_str_eq(slg_message(client), "cannot start /no/such/slgd: No such file or directory");
    slg_destroy(client);
    slg_destroy(NULL);
}
END_TEST

START_TEST(a_failed_call_leaves_the_connection_usable)
{
    struct slg *client = start();
    const char *reply;
    ck_assert_int_eq(slg_call(client, "server.info", "{\"a\":", &reply), SLG_MISUSE);
    ck_assert_int_eq(slg_call(client, "server.info", "7", &reply), SLG_MISUSE);
    ck_assert_int_eq(slg_call(client, "no \"such\"\nmethod", NULL, NULL), -32601);
    ck_assert_int_eq(slg_call(client, "query.run", "{\"sources\": [],\n\"goal\": \"throw(ball)\"}\n", &reply),
                     1002);
    ck_assert_ptr_nonnull(strstr(reply, "\"term\":\"ball\""));
    ck_assert_int_eq(slg_call(client, "server.info", NULL, &reply), SLG_OK);
    ck_assert_ptr_nonnull(strstr(reply, "slgd"));
    const char *explained = "{\"sources\": [{\"name\": \"a.pl\", \"text\": \"p.\"}], \"goal\": \"p\"}";
    ck_assert_int_eq(slg_call(client, "query.explain", explained, &reply), SLG_OK);
    ck_assert_ptr_nonnull(strstr(reply, "\"source\":\"a.pl\",\"line\":1"));
    slg_destroy(client);
}
END_TEST

static void cancel_on_progress(void *client, const char *method, const char *params)
{
    ck_assert_str_eq(method, "query.progress");
    ck_assert_ptr_nonnull(strstr(params, "memory_bytes"));
    slg_cancel(client);
}

START_TEST(cancel_stops_only_the_call_under_way)
{
    struct slg *client = start();
    const char *reply;
    ck_assert_int_eq(slg_call(client, "session.open", NULL, &reply), SLG_OK);
    const char *session = strstr(reply, "\"session\":\"");
    ck_assert_ptr_nonnull(session);
    int length = (int)(strchr(session + strlen("\"session\":\""), '"') + 1 - session);
    char brief[256];
    char endless[256];
    snprintf(brief, sizeof brief, "{%.*s,\"goal\":\"forall(between(1, 9999, _), true)\"}", length, session);
    snprintf(endless, sizeof endless, "{%.*s,\"goal\":\"repeat, fail\",\"progress\":true}", length, session);

    slg_cancel(client);
    ck_assert_int_eq(slg_call(client, "query.run", brief, NULL), SLG_OK);
    slg_listen(client, cancel_on_progress, client);
    ck_assert_int_eq(slg_call(client, "query.run", endless, NULL), 1004);
    slg_listen(client, NULL, NULL);
    ck_assert_int_eq(slg_call(client, "query.run", brief, NULL), SLG_OK);
    slg_destroy(client);
}
END_TEST

START_TEST(any_bytes_can_be_quoted)
{
    char *quoted = slg_quote("\"\\\0é", 5);
    ck_assert_str_eq(quoted, "\"\\\"\\\\\\u0000é\"");
    free(quoted);
    quoted = slg_quote("", 0);
    ck_assert_str_eq(quoted, "\"\"");
    free(quoted);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("library");
    tcase_set_timeout(tests, 60);
    tcase_add_test(tests, misuse_is_explained);
    tcase_add_test(tests, a_failed_call_leaves_the_connection_usable);
    tcase_add_test(tests, cancel_stops_only_the_call_under_way);
    tcase_add_test(tests, any_bytes_can_be_quoted);
    Suite *suite = suite_create("client");
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
