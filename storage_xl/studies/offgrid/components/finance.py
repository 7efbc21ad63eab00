"""How the plant is paid for and what its energy sells at. None of this moves the design or its cost."""

from dataclasses import dataclass

from storage_xl.core.investment import Terms, loan_term_years
from storage_xl.declare import PLACEHOLDER, Number, Usual, declared, fraction, when_given
from storage_xl.errors import InputError
from storage_xl.studies.offgrid.components.project import Project

_WITH_A_LOAN = when_given("loan_share")


@dataclass(frozen=True)
class Financing:
    sale_price: float | None = declared(
        Number(
            "sale_price",
            "Sale price",
            None,
            "What each kWh served is sold at, or is worth to you, in today's money.",
            "per kWh",
            blank="the income is what is saved against the site as it is today",
        )
    )
    collection_rate: float = declared(
        fraction("collection_rate", "Bills collected", 1, "The share of what is billed that is paid.")
    )
    loan_share: float | None = declared(
        fraction("loan_share", "Share borrowed", 0, "Of the capital at the start, less its grants.", blank="no loan")
    )
    loan_rate: float = declared(
        fraction(
            "loan_rate",
            "Loan interest",
            0.08,
            "As the lender quotes it, with inflation.",
            unit="fraction a year",
            source=PLACEHOLDER,
            usual=Usual(high=0.5),
        ),
        _WITH_A_LOAN,
    )
    loan_years: int | None = declared(
        Number(
            "loan_years",
            "Loan term",
            10,
            "It is repaid in equal yearly payments, by the project's end at the latest.",
            "years",
            blank="the project's life",
            source=PLACEHOLDER,
            maximum=100,
            whole=True,
        ),
        _WITH_A_LOAN,
    )
    loan_grace_years: int = declared(
        Number(
            "loan_grace_years",
            "Grace period",
            0,
            "The first years of the term, in which only interest is paid.",
            "years",
            maximum=99,
            whole=True,
        ),
        _WITH_A_LOAN,
    )
    tax_rate: float = declared(
        fraction(
            "tax_rate",
            "Tax on profit",
            0,
            "On revenue less running costs, interest and depreciation. A loss is carried forward.",
            maximum=0.9,
        )
    )
    depreciation_years: int = declared(
        Number(
            "depreciation_years",
            "Depreciation period",
            10,
            "Straight line, for each purchase and replacement, less its grant.",
            "years",
            source=PLACEHOLDER,
            minimum=1,
            maximum=100,
            whole=True,
        ),
        when_given("tax_rate"),
    )

    def terms(self, project: Project) -> Terms:
        """A blank is 0."""
        term_years = loan_term_years(self.loan_years or 0, project.years)
        if self.loan_share and self.loan_grace_years >= term_years:
            raise InputError(
                f"Grace period is {self.loan_grace_years}, but the loan ends in year {term_years}, so no year is left "
                "to repay it in. Shorten it, or lengthen loan_years.",
                "loan_grace_years",
            )
        return Terms(
            sale_price=self.sale_price or 0.0,
            collection_rate=self.collection_rate,
            incentive_lump_sum=project.grant,
            loan_share=self.loan_share or 0.0,
            loan_rate=self.loan_rate,
            loan_years=self.loan_years or 0,
            loan_grace_years=self.loan_grace_years,
            tax_rate=self.tax_rate,
            depreciation_years=self.depreciation_years,
            discount_rate=project.discount_rate,
            inflation_rate=project.inflation_rate,
        )
