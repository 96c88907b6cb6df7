using NetResilience.Formats.Tables;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Gmns;

/// <summary>
/// Looks at the tables beside a network that other tools apply, and warns of what is not modelled here.
/// </summary>
internal static class CompanionTables
{
    /// <summary>TAPLite's first node that may be passed through; null unless its settings give one.</summary>
    public static double? ReadSettings(NetworkTables tables, InputLog log)
    {
        // The file is among a job's inputs only where it changes the answer.
        var trial = new InputLog();
        string[] columns = ["first_through_node_id", "demand_period_starting_hours", "demand_period_ending_hours"];
        if (
            tables.Open("setting", trial) is not { } file
            || Table.Find(file, new ColumnRequest(columns) { IgnoresOthers = true }, trial)
                is not { Rows: [TableRow row, ..] }
        )
        {
            return null;
        }

        if (row.NumberOrNull(columns[2]) - row.NumberOrNull(columns[1]) is > 0 and not 1 and double hours)
        {
            log.Warn(
                file.Path,
                row.Line,
                $"the trips are those of {hours:G3} hours, but capacities are read as they are; "
                    + $"{new FieldName("demand-scale")} {1 / hours:G4} gives the mean hour, as TAPLite solves it"
            );
        }

        if (row.NumberOrNull(columns[0]) is not (>= 1 and double first))
            return null;
        log.Include(trial);
        return first;
    }

    public static void WarnOfTurns(NetworkTables tables, InputLog log)
    {
        if (tables.Has("movement"))
        {
            log.Warn(
                tables.Folder ?? tables.Links.Path,
                null,
                "its table of movements is not used: turn penalties and bans are not modelled"
            );
        }
    }

    /// <summary>TAPLite has a file of trips for each class of vehicle.</summary>
    public static void WarnOfClasses(NetworkTables tables, InputLog log)
    {
        var trial = new InputLog();
        if (
            tables.Open("mode_type", trial) is not { } file
            || Table.Find(file, new ColumnRequest(["demand_file"]), trial) is not { } table
        )
        {
            return;
        }

        string[] names = [.. table.Stream().Select(row => row.TextOrNull("demand_file")).OfType<string>()];
        if (names.Length > 1 || (names is [string only] && only != "demand.csv"))
        {
            log.Warn(
                file.Path,
                null,
                $"classes of vehicle are not modelled, so a run has the trips of one file alone, which "
                    + $"{new FieldName("trips")} names; this table lists {Wording.Some(names)}"
            );
        }
    }
}
