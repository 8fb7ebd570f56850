// SPDX-License-Identifier: GPL-3.0-or-later
/* Information theory and code design. These are not part of the package's public names. */
#include "bindings.h"

#include "blocks/base/core_calls.h"
#include "codes/incremental/design.h"
#include "model/limit.h"
#include "sim/design/chart_search.h"
#include "sim/design/shape_search.h"

using namespace gr::dsc;

namespace
{

struct limit {
    owned<dsc_limit> core;
};

auto search_design(int number, long candidates, uint64_t seed)
{
    dsc_design design{};
    check(dsc_search_design(number, candidates, seed, &design));
    return std::tuple(std::vector(std::begin(design.nodes), std::end(design.nodes)),
                      design.systematic, design.planned_length, design.seed,
                      static_cast<int>(design.family), design.efficiency);
}

auto search_chart_row(int number)
{
    dsc_chart_row row{};
    check(dsc_search_chart_row(number, &row));
    return std::tuple(std::vector(std::begin(row.designs), std::end(row.designs)),
                      row.channel.capacity, row.channel.is_even);
}

auto search_shape(int number, long passes)
{
    dsc_found_shape found{};
    check(dsc_search_shape(number, passes, &found));
    const int *first = found.shape.coordinates;
    return std::tuple(std::vector(first, first + found.coordinates), std::string(found.name),
                      found.snr_db, found.share, found.share_of_uniform);
}

double shared_limit_snr_db(const std::vector<std::tuple<const limit *, double, double>> &streams,
                           double bits)
{
    std::vector<dsc_share> shares;
    shares.reserve(streams.size());
    for (const auto &[curve, symbols, gain_db] : streams)
        shares.push_back({curve->core.get(), symbols, gain_db});
    double snr_db = 0;
    check(dsc_shared_limit_snr_db(shares.data(), shares.size(), bits, &snr_db));
    return snr_db;
}

} // namespace

void bind_limits(py::module &module)
{
    module.attr("DESIGNS") = DSC_DESIGNS;
    module.def("search_design", &search_design, without_gil());
    module.attr("CHART_ROWS") = DSC_CHART_ROWS;
    module.def("search_chart_row", &search_chart_row, without_gil());
    module.attr("SHAPES") = DSC_SHAPES;
    module.def("search_shape", &search_shape, without_gil());

    module.def("binary_entropy", &dsc_binary_entropy);
    module.def("stay_entropy", &dsc_stay_entropy);
    module.def("markov_entropy", [](int bits, double rho_space, double rho_time) {
        dsc_source_entropy entropy{};
        check(dsc_markov_entropy(bits, rho_space, rho_time, &entropy));
        return std::tuple(entropy.alone, entropy.rate, entropy.one_step);
    });
    py::class_<limit>(module, "limit")
        .def(py::init([](const std::string &modulation, const dsc_channel_settings &channel) {
            return limit{create(dsc_limit_create, dsc_limit_destroy, modulation.c_str(), &channel)};
        }))
        .def("capacity", [](const limit &self,
                            double snr_db) { return dsc_limit_capacity(self.core.get(), snr_db); })
        .def("snr_db", [](const limit &self, double bits) {
            double snr_db = 0;
            check(dsc_limit_snr_db(self.core.get(), bits, &snr_db));
            return snr_db;
        });
    module.def("shared_limit_snr_db", &shared_limit_snr_db);
}
