#include "transport-sip/transactions.h"
#include "unit.h"

static const struct transaction_key key = {{1, 2}, 3};

static void a_transaction_lasts_32_seconds_from_its_answer(void **state)
{
    struct transactions *table = transactions_new();
    struct transaction *transaction = transaction_begin(table, key);

    (void)state;
    assert_ptr_equal(transaction_find(table, key, 100000), transaction);
    transaction_complete(table, transaction, bytes_of("SIP/2.0 425 Bad\r\n"), 100000);
    assert_true(bytes_are(transaction_outcome(transaction_find(table, key, 131999)),
                          "SIP/2.0 425 Bad\r\n"));
    assert_null(transaction_find(table, key, 132000));
    transactions_free(table);
}

static void one_that_shares_an_identity_outlives_the_first(void **state)
{
    const struct transaction_key other = {{1, 2}, 4};
    struct transactions *table = transactions_new();

    (void)state;
    transaction_complete(table, transaction_begin(table, key), bytes_of("a"), 0);
    assert_null(transaction_find(table, other, 0));
    transaction_complete(table, transaction_begin(table, other), bytes_of("b"), 10000);
    assert_null(transaction_find(table, key, 40000));
    assert_true(bytes_are(transaction_outcome(transaction_find(table, other, 40000)), "b"));
    transactions_free(table);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_transaction_lasts_32_seconds_from_its_answer),
        TEST(one_that_shares_an_identity_outlives_the_first),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
