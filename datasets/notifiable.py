"""The diseases of which every case must be notified (全数把握), by their class in law."""

from mitooshi.locales import Message, message

_BY_CLASS = {
    "1": """
        ebola crimean-congo-fever smallpox south-american-fever plague marburg lassa
    """,
    "2": """
        polio tuberculosis diphtheria sars mers h5n1 h7n9
    """,
    "3": """
        cholera shigellosis ehec typhoid paratyphoid
    """,
    "4": """
        hepatitis-e west-nile hepatitis-a echinococcosis mpox yellow-fever psittacosis omsk-fever
        relapsing-fever kyasanur q-fever rabies coccidioidomycosis zika sfts hfrs
        western-equine-encephalitis tick-borne-encephalitis anthrax chikungunya scrub-typhus
        dengue eastern-equine-encephalitis other-avian-influenza nipah japanese-spotted-fever
        japanese-encephalitis hantavirus-pulmonary-syndrome b-virus glanders brucellosis
        venezuelan-equine-encephalitis hendra epidemic-typhus botulism malaria tularaemia lyme
        lyssavirus rift-valley-fever melioidosis legionellosis leptospirosis
        rocky-mountain-spotted-fever
    """,
    "5": """
        amoebiasis viral-hepatitis cre acute-flaccid-paralysis acute-encephalitis
        cryptosporidiosis cjd stss hiv-aids giardiasis invasive-haemophilus invasive-meningococcal
        invasive-pneumococcal chickenpox-hospitalised meningococcal-meningitis congenital-rubella
        syphilis cryptococcosis tetanus vrsa vre pertussis rubella measles resistant-acinetobacter
    """,
    "other": """
        covid-19-notifiable
    """,
}
CLASS_OF = {name: group for group, names in _BY_CLASS.items() for name in names.split()}
"""Each disease's class under the Infectious Diseases Control Law, in the publisher's order."""
NOTIFIABLE = tuple(CLASS_OF)


def class_label(disease: str) -> Message | None:
    """None for a name that is not on the list."""
    return message(f"disease_class.{CLASS_OF[disease]}") if disease in CLASS_OF else None
