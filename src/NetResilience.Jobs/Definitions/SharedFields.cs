using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;

namespace NetResilience.Jobs.Definitions;

/// <summary>Fields that several analyses have alike.</summary>
internal static class SharedFields
{
    public const double UsualCvarLevel = 0.95;

    public static JobField<string?> Scenarios =>
        Field.File("scenarios", "The table of scenarios, such as netres scenarios writes.") with
        {
            IsRequired = true,
        };

    public static JobField<double?> CvarLevel =>
        Field.ShareBelowOne("cvar-level", "LEVEL", "CVaR is the mean of the cases above this quantile. Default: 0.95.");

    /// <summary>For an analysis that always has a penalty for unserved trips.</summary>
    public static JobField UnservedCostWithDefault =>
        CommonFields.UnservedCost with
        {
            Description =
                "The penalty for each unserved trip, in units of time. "
                + "Default: ten times the longest undamaged trip.",
        };

    public static JobField<double?> Elasticity(string description) =>
        Field.Number("elasticity", "B", description, "0 (fixed demand), or negative, from -1000 to -0.000001", beta =>
            beta is 0 or (>= -1000 and <= -1e-6)
        );

    public static JobField<double[]?> Range(string name, string description) =>
        Field.Numbers(name, "LOW,HIGH", description, "two numbers from 0 to 1e15, in rising order", numbers =>
            numbers is [>= 0 and double low, <= 1e15 and double high] && low < high
        );

    /// <summary>The value of a field that <see cref="Range"/> made.</summary>
    public static (double Low, double High)? GetRange(this FieldValues job, JobField<double[]?> field) =>
        job.Get(field) is [double low, double high] ? (low, high) : null;
}
