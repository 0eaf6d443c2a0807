#include "tests/helpers.h"

namespace {

struct Plain {
  unsigned rank;
  Vec point;
};

struct WithList {
  std::string name;
  std::vector<Vec> points;
};

void transfer(Archive &archive, WithList &record) { archive(record.name, record.points); }

} // namespace

TEST_CASE("Records are gathered in the order of the ranks, of which some have none", "[parallel]") {
  const Communicator communicator = world();
  const std::size_t n_own = communicator.rank == 1 ? 0 : 2;
  const std::vector<Plain> plain = communicator.gather(std::vector(n_own, Plain{communicator.rank, vec(1, 2, 3)}));
  const std::vector<WithList> lists =
      communicator.gather(std::vector(n_own, WithList{"a", std::vector(communicator.rank, axis(2))}));
  REQUIRE(plain.size() == communicator.ends(n_own).back());
  REQUIRE(lists.size() == plain.size());
  for (unsigned i = 0; i < plain.size(); ++i) {
    CHECK(plain[i].rank == (i < 2 ? 0 : i / 2 + 1));
    CHECK(plain[i].point == vec(1, 2, 3));
    CHECK(lists[i].points == std::vector(plain[i].rank, axis(2)));
  }
}

TEST_CASE("Mail reaches its rank, which may be the sender's own", "[parallel]") {
  const Communicator communicator = world();
  Communicator::Mail<WithList> mail{{(communicator.rank + 1) % communicator.size, {}}};
  mail[0].push_back({std::to_string(communicator.rank), {axis(0)}});
  mail = communicator.exchange(mail);
  REQUIRE(mail.size() == (communicator.rank == 0 ? communicator.size : 0));
  for (const auto &[sender, records] : mail)
    CHECK(records.at(0).name == std::to_string(sender));
}

TEST_CASE("An error on the last rank is thrown on all, as what it was", "[parallel]") {
  const Communicator communicator = world();
  const auto fail = [&] {
    if (communicator.rank + 1 == communicator.size)
      throw InputError("the cause");
  };
  CHECK_THROWS_MATCHES(communicator.together(fail), InputError, Catch::Message("the cause"));
}
