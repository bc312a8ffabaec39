#include "fetch-https/addresses.h"
#include "fetch-https/names.h"
#include "unit.h"

static bool is_reachable(const char *text, const char *allowed)
{
    struct in6_addr address;

    assert_true(address_read(text, &address));
    return address_objection(address, allowed) == NULL;
}

static void special_addresses_are_refused(void **state)
{
    static const char *const special[] = {
        "0.0.0.0",
        "0.255.255.255",
        "10.0.0.1",
        "100.64.0.0",
        "100.127.255.255",
        "127.0.0.1",
        "127.255.255.254",
        "169.254.169.254",
        "172.16.0.0",
        "172.31.255.255",
        "192.0.0.8",
        "192.0.2.1",
        "192.88.99.1",
        "192.168.1.1",
        "198.18.0.1",
        "198.19.255.255",
        "198.51.100.1",
        "203.0.113.1",
        "224.0.0.1",
        "240.0.0.1",
        "255.255.255.255",
        "::",
        "::1",
        "::10.0.0.1",
        "::ffff:127.0.0.1",
        "::ffff:a9fe:a9fe",
        "::ffff:0:10.0.0.1",
        "64:ff9b::10.0.0.1",
        "64:ff9b:1::1",
        "100::1",
        "2001::1",
        "2001:db8::1",
        "2002:7f00:1::1",
        "3fff::1",
        "5f00::1",
        "fc00::1",
        "fd00:ec2::254",
        "fe80::1",
        "fec0::1",
        "ff02::1",
    };

    (void)state;
    for (size_t i = 0; i < COUNT_OF(special); i++) {
        if (is_reachable(special[i], NULL))
            fail_msg("%s is reachable", special[i]);
    }
}

static void their_public_neighbours_are_not(void **state)
{
    static const char *const public[] = {
        "1.0.0.0",     "9.255.255.255", "11.0.0.0",        "100.63.255.255",  "100.128.0.0",
        "128.0.0.0",   "169.255.0.0",   "172.15.255.255",  "172.32.0.0",      "192.0.1.0",
        "192.169.0.0", "198.20.0.0",    "223.255.255.255", "::ffff:11.0.0.0", "64:ff9b::11.0.0.0",
        "2001:200::1", "2a00::1",
    };

    (void)state;
    for (size_t i = 0; i < COUNT_OF(public); i++) {
        if (!is_reachable(public[i], NULL))
            fail_msg("%s is refused", public[i]);
    }
}

static void allow_addresses_opens_exactly_its_networks(void **state)
{
    const char *allowed = "10.20.0.0/15 ,fd00::/64, 127.0.0.2";

    (void)state;
    assert_true(is_reachable("10.21.255.255", allowed));
    assert_true(is_reachable("::ffff:10.20.0.1", allowed));
    assert_true(is_reachable("fd00::5", allowed));
    assert_true(is_reachable("127.0.0.2", allowed));
    assert_false(is_reachable("10.22.0.0", allowed));
    assert_false(is_reachable("fd00:0:0:1::5", allowed));
    assert_false(is_reachable("127.0.0.3", allowed));
    assert_false(is_reachable("127.0.0.1", "::/0"));
    assert_false(is_reachable("::1", "0.0.0.0/0"));
}

static void a_pattern_matches_on_label_boundaries(void **state)
{
    (void)state;
    assert_true(pattern_matches("lis.example.org", "LIS.Example.ORG."));
    assert_true(pattern_matches("*.Example.org.", "a.b.example.org"));
    assert_true(pattern_matches("*", "example.org"));
    assert_true(pattern_matches("[2a00::1]", "[2A00:0::01]"));
    assert_false(pattern_matches("*.example.org", "example.org"));
    assert_false(pattern_matches("*.example.org", "badexample.org"));
    assert_false(pattern_matches("*.example.org", "a.example.org.example.net"));
    assert_false(pattern_matches("example.org", "a.example.org"));
}

static void odd_names_and_patterns_are_unsound(void **state)
{
    static const char *const unsound[] = {
        "",
        ".",
        ".example.org",
        "example..org",
        "example.org..",
        "a b",
        "\xEF\xBD\x8F.example.org",
        "https://example.org",
        "example.org:443",
        "example.org/",
        "*example.org",
        "a.*.org",
        "*.",
        "[::1",
        "[example.org]",
    };

    (void)state;
    for (size_t i = 0; i < COUNT_OF(unsound); i++) {
        if (name_is_sound(unsound[i]) || pattern_is_sound(unsound[i]))
            fail_msg("\"%s\" is sound", unsound[i]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(special_addresses_are_refused),
        TEST(their_public_neighbours_are_not),
        TEST(allow_addresses_opens_exactly_its_networks),
        TEST(a_pattern_matches_on_label_boundaries),
        TEST(odd_names_and_patterns_are_unsound),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
