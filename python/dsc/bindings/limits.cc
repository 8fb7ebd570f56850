// SPDX-License-Identifier: GPL-3.0-or-later
/* Information theory. These are not part of the package's public names. */
#include "bindings.h"

#include "blocks/base/core_calls.h"
#include "channel/limit.h"

using namespace gr::dsc;

namespace
{

struct limit {
    owned<dsc_limit> core;
};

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
