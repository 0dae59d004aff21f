from tests.support.accessibility import assert_accessible


def test_the_set_up_pages_meet_wcag(kern, open_page):
    page = open_page(kern.staff, "/admin/")
    for path in [
        *("", f"agencies/region/{kern.region.pk}/change/", "agencies/person/", "agencies/person/add/"),
        *(f"agencies/person/{kern.medic.pk}/change/", f"agencies/person/{kern.medic.pk}/password/"),
        *("agencies/site/add/", "agencies/aircraft/add/", "agencies/token/add/", "accounts/signin/"),
    ]:
        assert page.goto(f"/admin/{path}").ok
        assert_accessible(page)
