#include "base/net.h"
#include "base/limiter.h"
#include "unit.h"

static bool contains(const char *network_text, const char *address_text)
{
    struct network network;
    struct address address;

    assert_true(network_parse(span_of(network_text), &network));
    assert_true(address_parse(span_of(address_text), &address));
    return network_contains(network, address);
}

static void a_network_holds_exactly_its_addresses(void **state)
{
    (void)state;
    assert_true(contains("192.0.2.8/29", "192.0.2.15"));
    assert_false(contains("192.0.2.8/29", "192.0.2.16"));
    assert_true(contains("192.0.2.8", "::ffff:192.0.2.8"));
    assert_true(contains("2001:db8::/33", "2001:db8:7fff::1"));
    assert_false(contains("2001:db8::/33", "2001:db8:8000::1"));
    assert_false(contains("0.0.0.0/0", "2001:db8::1"));
}

static void an_endpoint_needs_an_address_and_a_port(void **state)
{
    static const char *const refused[] = {"192.0.2.1", "::1:5060", "[192.0.2.1]:1",
                                          "192.0.2.1:65536", "host:1"};
    struct endpoint endpoint;

    (void)state;
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        assert_false(endpoint_parse(span_of(refused[i]), &endpoint));
    assert_true(endpoint_parse(span_of("[2001:0db8::1]:5060"), &endpoint));
    assert_string_equal(endpoint_format(endpoint).text, "[2001:db8::1]:5060");
}

static void a_key_gets_its_burst_and_then_its_rate(void **state)
{
    struct limiter *limiter = limiter_new(100, 3);
    struct span key = span_of("a");

    (void)state;
    for (int i = 0; i < 3; i++)
        assert_int_equal(limiter_take(limiter, key, 5000), 0);
    assert_int_equal(limiter_take(limiter, key, 5040), 60);
    assert_int_equal(limiter_take(limiter, span_of("b"), 5040), 0);
    assert_int_equal(limiter_take(limiter, key, 5100), 0);
    assert_int_equal(limiter_take(limiter, key, 5100), 100);
    limiter_refund(limiter, key);
    assert_int_equal(limiter_take(limiter, key, 5100), 0);
    limiter_free(limiter);
}

static void a_crowd_of_keys_does_not_free_one_that_is_limited(void **state)
{
    struct limiter *limiter = limiter_new(100, 3);

    for (int i = 0; i < 3; i++)
        limiter_take(limiter, span_of("flood"), 5000);
    for (int i = 0; i < 100000; i++)
        assert_int_equal(limiter_take(limiter, span_of(arena_format(*state, "%d", i)), 5000), 0);
    assert_int_equal(limiter_take(limiter, span_of("flood"), 5000), 100);
    limiter_free(limiter);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_network_holds_exactly_its_addresses),
        TEST(an_endpoint_needs_an_address_and_a_port),
        TEST(a_key_gets_its_burst_and_then_its_rate),
        TEST(a_crowd_of_keys_does_not_free_one_that_is_limited),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
