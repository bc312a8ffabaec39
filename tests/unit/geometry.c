#include "formats/geometry.h"

#include <math.h>

#include "unit.h"

static const struct position centre = {60, 10};

static void a_degree_is_111_km_and_half_that_across_at_60_north(void **state)
{
    (void)state;
    assert_float_equal(position_distance(centre, (struct position){61, 10}), 111195, 1);
    assert_float_equal(position_distance(centre, (struct position){60, 11}), 55597, 1);
    assert_float_equal(position_distance((struct position){0, 179.5}, (struct position){0, -179.5}),
                       111195, 1);
}

static void an_ellipse_lies_along_its_orientation(void **state)
{
    ring outline = ring_of_ellipse(*state, centre, 1000, 200, 90);
    struct position east = outline.items[0];
    struct position north = outline.items[outline.count / 4];

    assert_true(ring_is_closed(&outline) && east.lon > 10 && north.lat > 60);
    assert_float_equal(position_distance(centre, east), 1000, 0.05);
    assert_float_equal(position_distance(centre, north), 200, 0.05);
    assert_float_equal(ring_reach(&outline, centre), 1000, 0.05);
}

static void an_arc_band_stays_within_its_radii_and_angles(void **state)
{
    ring outline = ring_of_arc_band(*state, centre, 500, 900, 100, 70);

    assert_true(ring_is_closed(&outline));
    for (size_t i = 0; i < outline.count; i++) {
        double distance = position_distance(centre, outline.items[i]);

        assert_true(fabs(distance - 500) < 0.05 || fabs(distance - 900) < 0.05);
        assert_true(outline.items[i].lat < 60 && outline.items[i].lon > 10);
    }
}

static void the_centre_of_an_outline_that_crosses_itself_stays_inside(void **state)
{
    const struct position corners[] = {{0, 0}, {2, 2}, {0, 2}, {2.001, 0}};
    ring outline = {0};

    for (size_t i = 0; i < COUNT_OF(corners); i++)
        LIST_ADD(*state, &outline, corners[i]);
    assert_true(ring_close(*state, &outline));
    assert_float_equal(ring_centre(&outline).lat, 1, 0.01);
    assert_float_equal(ring_centre(&outline).lon, 1, 0.01);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_degree_is_111_km_and_half_that_across_at_60_north),
        TEST(an_ellipse_lies_along_its_orientation),
        TEST(an_arc_band_stays_within_its_radii_and_angles),
        TEST(the_centre_of_an_outline_that_crosses_itself_stays_inside),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
