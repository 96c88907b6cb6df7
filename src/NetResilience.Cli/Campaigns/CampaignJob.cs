using NetResilience.Cli.Jobs;

namespace NetResilience.Cli.Campaigns;

internal enum JobState
{
    /// <summary>Not begun.</summary>
    Pending,

    /// <summary>Begun, by this run or an earlier one.</summary>
    Unfinished,
    Finished,

    /// <summary>In this run. The next one tries again.</summary>
    Failed,
}

/// <summary>How a job stands.</summary>
/// <param name="Folder">From the campaign's folder, with slashes.</param>
/// <param name="Answer">Only of a finished job.</param>
/// <param name="Fault">Only of a failed job.</param>
internal sealed record JobStanding(string Folder, JobState State, JobAnswer? Answer = null, Exception? Fault = null);

/// <summary>A job that has passed the check. It holds no network, so that a campaign of any size fits in memory.</summary>
internal sealed record CampaignJob(JobLine Line, JobRecord Record, TimeSpan? TimeLimit);
